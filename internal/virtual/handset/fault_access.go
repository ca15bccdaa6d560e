package handset

// The faults of access control, and of the change between E-UTRAN and UTRAN.
const (
	noRAUForVoice             Fault = "no-rau-for-voice"
	noTAUForVoice             Fault = "no-tau-for-voice"
	ignoresIMSAvailability    Fault = "ignores-ims-availability"
	ignoresTerminationSetting Fault = "ignores-termination-setting"
	ignoresUTRANPreference    Fault = "ignores-utran-preference"
	ignoresEUTRANPreference   Fault = "ignores-eutran-preference"
	updatesIfEitherIsCSOnly   Fault = "updates-if-either-is-cs-only"
	updatesWithoutIMSVoice    Fault = "updates-without-ims-voice"
	ignoresISRInUTRAN         Fault = "ignores-isr-in-utran"
	noVoicePreferenceInGMM    Fault = "no-voice-preference-in-gmm"

	ignoresACDC                   Fault = "ignores-acdc"
	ignoresEFACDC                 Fault = "ignores-ef-acdc"
	takesLastCategory             Fault = "takes-last-category"
	uncategorisedSkipsACDC        Fault = "uncategorised-skips-acdc"
	retriesBarredCategory         Fault = "retries-barred-category"
	triesLowerCategoryWhileBarred Fault = "tries-lower-category-while-barred"
	triesUncategorisedWhileBarred Fault = "tries-uncategorised-while-barred"
	holdsBackHigherCategory       Fault = "holds-back-higher-category"
	staysBarredByACDC             Fault = "stays-barred-by-acdc"
	acdcBarsSpecialClasses        Fault = "acdc-bars-special-classes"
	keepsSpecialClassWhenRoaming  Fault = "keeps-special-class-when-roaming"
	acdcBarsPagingResponse        Fault = "acdc-bars-paging-response"
	acdcBarsEmergency             Fault = "acdc-bars-emergency"
)

func accessFaults() map[Fault]string {
	return map[Fault]string{
		noRAUForVoice:             "makes no routing area update for IMS voice termination while ISR is active",
		noTAUForVoice:             "makes no tracking area update for IMS voice termination while ISR is active",
		ignoresIMSAvailability:    "updates for IMS voice termination though it is not available for IMS calls",
		ignoresTerminationSetting: "updates for IMS voice termination though that is disabled",
		ignoresUTRANPreference:    "updates for IMS voice in UTRAN though it uses only CS voice there",
		ignoresEUTRANPreference:   "updates for IMS voice in E-UTRAN though it uses only CS voice there",
		updatesIfEitherIsCSOnly:   "reads \"exactly one\" of the preferences in annex P.5 as \"at least one\"",
		updatesWithoutIMSVoice:    "updates for IMS voice termination where neither system has IMS voice",
		ignoresISRInUTRAN:         "updates its routing area whenever it comes to UTRAN",
		noVoicePreferenceInGMM:    "leaves its voice domain preference out of GMM's requests",

		ignoresACDC:                   "does not read SIB25",
		ignoresEFACDC:                 "takes ACDC categories only from the management object",
		takesLastCategory:             "takes the ACDC category of the application that started last",
		uncategorisedSkipsACDC:        "lets an application with no ACDC category through",
		retriesBarredCategory:         "connects at the second request of a barred ACDC category",
		triesLowerCategoryWhileBarred: "asks for a lower ACDC category while one is barred",
		triesUncategorisedWhileBarred: "asks for an uncategorised application while a category is barred",
		holdsBackHigherCategory:       "holds back every ACDC category once one is barred",
		staysBarredByACDC:             "remembers a barred ACDC category after the barring has ended",
		acdcBarsSpecialClasses:        "applies ACDC despite an access class from 11 to 15",
		keepsSpecialClassWhenRoaming:  "uses access classes 11 and 15 outside its home network",
		acdcBarsPagingResponse:        "applies ACDC to its answer to a page",
		acdcBarsEmergency:             "applies ACDC to an emergency call",
	}
}
