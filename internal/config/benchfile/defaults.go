package benchfile

import (
	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/security"
	"ltebench/results/journal"
)

// defaults is what a file for that rig may leave out.
func defaults(rig journal.Rig, at yamlfile.Pos) *File {
	f := &File{Rig: rig, RF: RF{Pos: at}, DUT: DUT{Pos: at, Data: Data{Namespace: true}}, Network: Network{
		Pos: at, PLMN: rf.PLMN{MCC: "001", MNC: "01"}, BandwidthMHz: 5, APN: "internet", IP: IPv4v6,
		Ciphering: []security.EEA{security.EEA2, security.EEA1, security.EEA0},
		Integrity: []security.EIA{security.EIA2, security.EIA1},
	}}
	if rig == journal.Hardware {
		return f
	}
	// Nothing is radiated, so the specification's own identifiers are safe.
	f.RF.LiveWarningIDs, f.Network.Band = true, 7
	virtual := rig == journal.Virtual
	f.DUT.PICS = map[string]bool{
		"pc_IPv4": true, "pc_IPv6": virtual, "pc_ETWS_message": virtual, "pc_CMAS_Message": virtual, "pc_PWS_UpperLayer": virtual,
		"pc_DSMIPv6": virtual, "pc_eMBMS": true, "pc_eMBMS_SC": virtual, "pc_FeatrGrp_13_F": virtual,
		"pc_DL_IntraBand_ContCaBWclassB": virtual, "pc_DL_IntraBand_ContCaBWclassC": false, "pc_DL_InterBand_CaBwClassComb_AA": virtual,
		"pc_commSupportedBands": virtual, "pc_discSupportedBands": virtual, "pc_EPC_level_ProSe_discovery": virtual, "pc_UpdateUE_LocationInformation": virtual,
	}
	for _, item := range []string{"", "_Preconditions", "_Video", "_RequestTimeout", "_TIP", "_XCAP", "_Deflection", "_MWI", "_Conference", "_Transfer", "_USSD"} {
		f.DUT.PICS["pc_MMTEL"+item] = virtual
	}
	f.DUT.PICS["pc_IMS_Emergency"], f.DUT.PICS["pc_T3325"] = virtual, virtual
	f.DUT.Name = "srsue"
	if virtual {
		f.DUT.Name, f.Network.SecondBand = "virtual-handset", 3
		f.DUT.MBMSCommand = "AT+BMBMS={on},{service},{sai},{priority}"
		f.DUT.ProSeCommand = `AT+BPROSE="{action}","{application}","{application_id}","{user}","{target}",{range_class},{time_window_min}`
		f.DUT.MOCommand = `AT+BMO="{node}","{value}"`
		for _, item := range []string{"pc_UTRA", "pc_ISR", "pc_IMS_Voice_Termination", "pc_ACDC", "pc_SSAC", "pc_SCM", "pc_PS_Data_Off", "pc_PS_Data_Off_MO", "pc_PS_Data_Off_USIM"} {
			f.DUT.PICS[item] = true
		}
		f.DUT.DSMIPv6Command = "AT+BDSMIP={on},{discovery},{apn}"
	}
	return f
}
