// Package atcmd drives a handset or a module through its AT port (TS 27.007
// and TS 27.005).
//
// The host sends one command at a time. The device answers with any number of
// lines and then a final result code, such as OK. At any moment, even inside an
// answer, it may also send an unsolicited result code (URC). A [Modem] tells
// these apart, returning answers and turning URCs into an [Event], and has a
// method for each thing that a test does with a device.
//
// [Open] gives a Modem on a serial port and
// follows the device through restarts. [NewModem] takes anything else that reads
// and writes; an in-memory link works in a synctest bubble.
//
// What differs between devices is a [Profile]: built in, or a file that extends
// one. docs/handsets.md has the vendors' commands and the format.
//
// # Commands of the generic profile
//
// Each ends in a carriage return. "a, else b" sends b only if a is refused or
// its read-back is wrong. The device may refuse what is in brackets.
//
//	Init            ATE0
//	                [AT+CMEE=1]
//	                [AT+CEREG=2, else AT+CEREG=1]
//	Check           AT, which WaitReady repeats
//	Identify        AT+CGMI, AT+CGMM and AT+CGMR
//	IMSI            AT+CIMI
//	SwitchOn        AT+CFUN=1
//	SwitchOff       AT+CFUN=0, else AT+CFUN=4
//	Attach          AT+CGATT=1
//	Detach          AT+CGATT=0
//	Registration    AT+CEREG?
//	Signal          AT+CESQ and AT+CSQ, of which it may refuse one
//	SIM             [AT+CPIN?]
//	Status          [AT+CEREG?], [AT+CIREG?], those of Signal and of SIM; and if
//	                that names no cell, [AT+CEREG=2], AT+CEREG? and the old mode
//	EnableWarnings  AT+CMGF=0, else AT+CMGF=1
//	                AT+CNMI=2,1,2,0,0, else AT+CNMI=2,0,2,0,0, else
//	                AT+CNMI=1,0,2,0,0, read back with [AT+CNMI?]
//	                [AT+CSCB=0]
//	                AT+CSCB=0,"4352-4356,4370-4399","", else AT+CSCB=1,"","",
//	                else AT+CSCB=1, read back with AT+CSCB?
//
// A Modem also sends [AT+CMEE?] before its first command, and again after a
// command was left unanswered. The line "+CMEE: n" marks where late answers
// end; a device that does not give it costs half a second instead. Until
// the device has given it once, every second attempt is a plain AT.
//
// # Limits
//
// Commands that prompt for text, such as +CMGS, are cancelled and return
// [ErrUnsupported]. In text mode, a broadcast page is cut at the first CR LF in
// its text, since nothing tells that from the end of the page. The behaviour of
// devices is taken from the specifications, public drivers and published
// captures, and has not been measured on a real one.
package atcmd
