package report_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
)

const key = "C3A1F00D5EED4B1D9E77AB12CD34EF56"

func TestNoMessageShowsAKey(t *testing.T) {
	for _, text := range []string{
		key, "MK = " + key + key, "MK=" + strings.ToLower(key) + ";MK.CMS.AES128.ENC='" + key + "'", "0x" + key, "MK" + key, key[:31],
		"MK = C3 A1 F0 0D 5E ED 4B 1D 9E 77 AB 12 CD 34 EF 56", "´C3A1 F00D´ ´5EED 4B1D 9E77 AB12 CD34 EF56´", "C3A1F00D:5EED4B1D:9E77AB12:CD34EF56",
		strings.Join(strings.Split(key, ""), "\x00"), strings.Join(strings.Split(key, ""), " "), "C3A 1F00D5EED4B 1D9E77AB12CD34EF 56", strings.Repeat("56", 16),
		"MK = " + strings.Repeat("56", 16) + " " + strings.Repeat("78", 16), strings.Repeat("56", 8) + " " + strings.Repeat("56", 8),
	} {
		fault := report.Fault{Value: text}
		coded, err := json.Marshal(fault)
		if err != nil {
			t.Fatal(err)
		}
		for _, got := range []string{
			report.Msg("%q", text).String(), report.Msg("%q", []byte(text)).String(), report.Msg("%w", errors.New(text)).String(),
			fault.Error(), strings.Join(fault.Cells(), ","), string(coded),
		} {
			if !strings.Contains(got, "(key not shown)") || strings.Contains(got, "C3") || strings.Contains(got, "56") {
				t.Errorf("%q: got %s", text, got)
			}
		}
	}
}

func TestNumbersAndPathsAreShown(t *testing.T) {
	for _, text := range []string{
		"80276881230000000001, 80276881230000000002", "8027688123000000000180276881230000000002", "ICCSN 8027 6881 2300 0000 0001",
		"A123456780 B123456781 C123456782 D123456783", "19250403 20270101 20280101 20290101", "123e4567-e89b-12d3-a456-426614174000",
		"/tmp/" + key + "/order.csv", `C:\Temp\` + key, key + ".xlsx",
	} {
		if got := report.Conceal(text); got != text {
			t.Errorf("got %q, want %q", got, text)
		}
	}
}
