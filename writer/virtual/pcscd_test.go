package virtual_test

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestOpenSCGetsARoleSignatureFromTheHBA(t *testing.T) {
	testenv.Program(t, "opensc-tool")
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		hba, err := virtual.NewHBA(virtual.PhysiciansHBA())
		if err != nil {
			t.Fatal(err)
		}
		d.Readers[0].Insert(hba)
		out := string(testenv.Run(t, nil, "opensc-tool", "--reader", "0", "--card-driver", "default",
			"-s", "00B0860000", "-s", "002000010826123456FFFFFFFF", "-s", "002241A406840106800100",
			"-s", "0088000018"+strings.Repeat("11", 24)+"00"))
		if strings.Count(out, "SW1=0x90, SW2=0x00") != 4 || !strings.Contains(out, "7F 21 81 DA") {
			t.Errorf("opensc-tool says\n%s", out)
		}
	})
}
