package sim

import (
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/virtual"
)

const hbaImage = "images/HBA_80276883110000220885_gema5.xml"

// exchange sends a command that must end with a status, and returns the answer's data.
func exchange(t *testing.T, chip virtual.Chip, status, format string, args ...any) []byte {
	t.Helper()
	command := fmt.Sprintf(format, args...)
	answer := must(chip.Transmit(must(ParseCommand(command))))
	data, got := answer[:len(answer)-2], hex.EncodeToString(answer[len(answer)-2:])
	if !strings.EqualFold(got, status) {
		t.Fatalf("%s: got %s, want %s", command, got, status)
	}
	return data
}

// Only an anchor lets the eGK accept the HBA, whose root is younger. For the image of G2.1 its certificate has expired.
func TestGematiksHBAProvesItsRoleToAnEGKWithItsAnchor(t *testing.T) {
	anchors := t.TempDir()
	hba := must(Make(Options{Image: testenv.Refdata(t, hbaImage), Anchors: anchors}, report.UI{}))
	ca, role := must(cvc.Parse(exchange(t, hba, "9000", "00B0870000"))), must(cvc.Parse(exchange(t, hba, "9000", "00B0860000")))
	for name, content := range map[string][]byte{"ca.CVC": ca.Raw, "role.cvc": role.Raw, "notes.txt": nil} {
		if err := os.WriteFile(filepath.Join(anchors, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const chooseIssuer = "002281B6 0A 8308 %v"
	exchange(t, must(Make(Options{Image: testenv.Refdata(t, g2Image)}, report.UI{})), "6A88", chooseIssuer, ca.Name)

	var warnings []string
	ui := report.UI{OnWarning: func(m report.Message) { warnings = append(warnings, m.String()) }}
	egk := must(Make(Options{Image: testenv.Refdata(t, g2Image), Anchors: anchors}, ui))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "role.cvc is left out") {
		t.Errorf("got the warnings %q, want one for role.cvc", warnings)
	}
	exchange(t, egk, "9000", chooseIssuer, ca.Name)
	exchange(t, egk, "9000", "002A00BE %02X %X", len(role.Content), role.Content)
	exchange(t, egk, "9000", "002281A4 11 830C %v 800100", role.Name)

	exchange(t, hba, "62C1", "80200001")
	exchange(t, hba, "9000", "00240001 10 2554321FFFFFFFFF 26123456FFFFFFFF")
	exchange(t, hba, "9000", "00200001 08 26123456FFFFFFFF")
	exchange(t, hba, "9000", "002241A4 06 840106 800100")
	signature := exchange(t, hba, "9000", "00880000 18 %X 6883110000017222 00", exchange(t, egk, "9000", "0084000010"))
	exchange(t, egk, "9000", "00820000 40 %X", signature)
}

func TestAnSMCBHasItsOwnMF(t *testing.T) {
	smcb := must(Make(Options{Image: altered(t, hbaImage, "{d27600014601}", "{d27600014606}")}, report.UI{}))
	exchange(t, smcb, "9000", "00A4040C 06 D27600014606")
	exchange(t, smcb, "6A82", "00A4040C 06 D27600014601")
}

func TestAnImageThatIsNotOfAnEGKIsNamed(t *testing.T) {
	for want, path := range map[string]string{
		"of an HBA, not of an eGK":   testenv.Refdata(t, hbaImage),
		"of an SMC-B, not of an eGK": altered(t, hbaImage, "{d27600014601}", "{d27600014606}"),
	} {
		var got string
		must(Make(Options{Image: path}, report.UI{OnWarning: func(m report.Message) { got += m.String() }}))
		if !strings.Contains(got, want) {
			t.Errorf("got the warning %q, want one with %q", got, want)
		}
	}
}

func TestImagesOfAnHBAThatAreRefused(t *testing.T) {
	for want, o := range map[string]Options{
		"type HBA, not an eGK": {Image: testenv.Refdata(t, hbaImage), Contactless: true},
		"the HBA lacks":        {Image: altered(t, hbaImage, "2554321FFFFFFFFF", "Wildcard")},
		"AUTR_CVC.E256: ":      {Image: altered(t, hbaImage, "0AC9D3A2", "damaged")},
		"nor an HBA or SMC-B":  {Image: altered(t, hbaImage, "{d27600014601}", "{d2760001448003}")},
	} {
		if _, err := Make(o, report.UI{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
