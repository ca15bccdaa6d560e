package guest

import (
	"context"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/core"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/softrf"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// TestSrsRANOnKernelSCTP has the real srsenb set S1 up with the core, as on a lab's PC.
func TestSrsRANOnKernelSCTP(t *testing.T) {
	if !testenv.InGuest() {
		testenv.SrsRAN(t, "srsenb")
		// Under emulation srsenb would plan its FFTs for minutes, so it does that here first.
		home, mme := testenv.FFTHome(t, "guest"), testenv.Reserve(t).Addr()
		setUpS1(t, sdr.Config{Home: home, MME: mme, S1OverUDP: true, Log: t.Output()}, assert.Must(s1.ListenUDP(netip.AddrPortFrom(mme, s1ap.Port))), func() {})
		testenv.Guest{Modules: []string{"sctp"}, Programs: []string{"srsenb"}, Plugins: zmqPlugin(t), Home: home, MaySkip: true}.Run(t)
		return
	}
	mme := netip.MustParseAddr("127.0.1.1")
	setUpS1(t, sdr.Config{Home: testenv.GuestHome, MME: mme, Log: os.Stdout}, assert.Must(s1.ListenSCTP(netip.AddrPortFrom(mme, s1ap.Port))), func() {
		// The request and the response, each of which one end received.
		await(t, "both messages of S1 Setup", func() bool { return sctpCounters(t)["SctpInOrderChunks"] >= 2 })
	})
}

// setUpS1 starts a core and srsenb, calls then once they have met, and stops both.
func setUpS1(t *testing.T, config sdr.Config, control s1.Listener, then func()) {
	file, err := benchfile.Load("virtual")
	assert.NoError(t, err)
	card, err := file.Card()
	assert.NoError(t, err)
	user, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.AddrPortFrom(config.MME, gtpu.Port)))
	assert.NoError(t, err)
	network, err := core.New(core.Config{PLMN: file.Network.PLMN, USIM: card, Journal: eventlog.New(), S1: control, GTPU: user})
	assert.NoError(t, err)
	defer func() { _ = network.Close() }()
	channel, err := softrf.NewChannel(1)
	assert.NoError(t, err)
	defer func() { _ = channel.Close() }()
	config.Device, err = channel.Radio(0)
	assert.NoError(t, err)

	config.PLMN, config.BandwidthMHz, config.Bind, config.Dir = file.Network.PLMN, softrf.BandwidthMHz, config.MME.Next(), t.TempDir()
	config.Cells = []rf.Cell{{Name: "1", EARFCN: 3100, Identity: 0x101, TAC: 1}}
	enb, err := sdr.Start(t.Context(), config)
	if err != nil && strings.Contains(err.Error(), "illegal instruction") {
		t.Skip("this srsenb was built for instructions that qemu lacks, such as AVX-512")
	}
	assert.NoError(t, err)
	defer enb.Stop()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	assert.NoError(t, network.WaitENBs(ctx, 1))
	then()
}

// zmqPlugin lies beside srsRAN's RF library, unless that was built with its drivers inside.
func zmqPlugin(t *testing.T) (paths []string) {
	for word := range strings.FieldsSeq(run(t, testenv.Tool(t, "ldd"), testenv.Tool(t, "srsenb"))) {
		if filepath.IsAbs(word) && strings.HasPrefix(filepath.Base(word), "libsrsran_rf.so") {
			paths, _ = filepath.Glob(filepath.Join(filepath.Dir(word), "libsrsran_rf_zmq.so"))
		}
	}
	return paths
}
