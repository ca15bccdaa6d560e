// Package sdr finds software-defined radios on USB, and puts LTE cells on air
// through them with srsenb, the eNB of srsRAN 4G.
//
// [Find] returns a radio that is ready for use, and [Reset] restarts one that
// hangs. Both know the USRP B2xx, the bladeRF and the LimeSDR. No physical one
// has been tried.
//
// srsenb is a separate program that the user installs. It drives the radio, or
// exchanges samples over ZeroMQ, and connects to an MME.
// [Start] writes its configuration from a [Config], runs it, and reports
// the RRC messages and the measurements that it logs. The program is killed if
// the caller dies, so that nothing goes on transmitting.
//
// srsenb fixes its system information when it starts, and all its cells share
// one eNB id and one tracking area. To change a cell or a warning, stop it and
// start another.
//
// Start transmits in a licensed band, and checks neither the PLMN nor that the
// signal is kept in. That is the caller's duty.
package sdr
