package virtual

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

const (
	selectGDD = "00A4040C 06 D2760001440A > 9000"
	rightCH   = "00200001 08 26123456FFFFFFFF > 9000"
)

// filled returns n bytes of one value, in hex.
func filled(value byte, n int) string { return fmt.Sprintf("%X", bytes.Repeat([]byte{value}, n)) }

func TestTheLogKeepsItsLastFiftyRecords(t *testing.T) {
	appendLog := func(value byte) string { return "00E20030 2E" + filled(value, 46) }
	talk(t, newCard(t, nil), rightHome, selectHCA, appendLog(1)+"> 6982")

	card := withRole(t, layout.G21, layout.Flag(32))
	talk(t, card, selectHCA, "00E20030 2D"+filled(1, 45)+"> 6700", "00E20030 2F"+filled(1, 47)+"> 6700",
		"00E20130 2E"+filled(1, 46)+"> 6A86", "00E20034 2E"+filled(1, 46)+"> 6A86", "00E20008 01 00 > 6981")
	for value := range byte(51) {
		talk(t, card, appendLog(value+1)+"> 9000")
	}
	talk(t, card, "00B20134 00 > 6982", rightHome, "00B20134 00 >"+filled(51, 46)+"9000", "00B23234 00 >"+filled(2, 46)+"9000",
		"00B23334 00 > 6A83", "00DC0134 2E"+filled(0, 46)+"> 6982", "000C0134 > 6982", "800C0134 > 6982")
}

func TestRecordsOfVariableLength(t *testing.T) {
	card := newCard(t, files{layout.EinwilligungGDD: {Records: [][]byte{{1, 2, 3}, {2, 3}, {4}}}})
	talk(t, card, selectGDD, "00B20104 00 > 6986", "00B2019C 00 > 6982", "00E20098 01 00 > 6982", rightHome,
		"00A2019C 02 0203 00 > 0102 9000", "00A2019C 02 0203 01 > 01 9000", "00A2029C 01 03 00 > 02 9000",
		"00A2019C 02 0304 00 > 6282", "00A2049C 01 03 00 > 6A83", "00A2019D 01 03 00 > 6A86", "00A2019C 01 03 > 6700",
		"00DC0204 04 05060708 > 9000", "00B20204 00 > 05060708 9000", "00B20204 05 > 05060708 6282",
		"00DC0204 3D"+filled(1, 61)+"> 6700", "00DC0404 01 00 > 6A83",
		"000C0104 > 9000", "00B20104 00 > 000000 9000",
		"800C0104 > 9000", "00B20104 00 > 05060708 9000", "00B20304 00 > 6A83", "800C0304 > 6A83",
		"00E20000 01 09 > 9000", "00B20304 00 > 09 9000")

	// Six of the 600 bytes are used.
	talk(t, card, slices.Repeat([]string{"00E20000 3C" + filled(1, 60) + "> 9000"}, 9)...)
	talk(t, card, "00E20000 37"+filled(1, 55)+"> 6A84", "00E20000 36"+filled(1, 54)+"> 9000",
		"00DC0304 02 0000 > 6A84", "00DC0304 01 07 > 9000")

	// The other file has bytes to spare when its 20 records are there.
	talk(t, card, slices.Repeat([]string{"00E200D0 01 01 > 9000"}, 3)...)
	talk(t, card, "00E200D0 01 01 > 6A84")
}

func TestAFileWithoutRecordsIsSavedSo(t *testing.T) {
	card := newCard(t, files{layout.VerweiseGDD: {Records: [][]byte{{1}}}})
	card = reloaded(t, card, func() { talk(t, card, rightHome, selectGDD, "800C01D4 > 9000") })
	talk(t, card, rightHome, selectGDD, "00B201D4 00 > 6A83")
}

func TestDeactivatedRecords(t *testing.T) {
	card := withRole(t, layout.G21, layout.Flag(25, 27))
	talk(t, card, selectHCA, "0006022C > 6982", rightCH, "00DC032C 45"+filled(3, 69)+"> 9000", "0006022C > 6982", rightHome,
		"0006022C > 9000", "0006022C > 9000", "0006092D > 9000", "00060B2C > 6A83", "0006012E > 6A86",
		"00B2022C 00 > 6287", "00DC022C 45"+filled(1, 69)+"> 6287", "000C022C > 6287", "800C022C > 6287",
		"00A2012C 01 00 00 > 01 04 05 06 07 08 9000",
		"800C012C > 9000", "00B2012C 00 > 6287", "00B2022C 00 >"+filled(3, 69)+"9000")

	card = reloaded(t, card, func() {})
	if got, want := card.Content().Files[layout.Einwilligung].Inactive, []int{1, 8, 9}; !slices.Equal(got, want) {
		t.Errorf("the deactivated records are %v, want %v", got, want)
	}
	talk(t, card, rightHome, selectHCA, "0008092C > 9000", "00B2082C 01 > 6287", "0008012D > 9000", "00B2012C 01 > 00 9000", "00B2082C 01 > 00 9000")

	card.RemoveAccessRules()
	talk(t, card, "00060134 > 6985")
}

func TestWriteBinaryAppends(t *testing.T) {
	talk(t, newCard(t, nil), "00D09D00 01 00 > 6A84", "00D08200 01 00 > 6982", selectHCA, "00D00000 01 00 > 6986",
		"00D08A00 02 0102 > 9000", "00D00000 01 03 > 9000", "00B00000 00 > 010203 9000", "00D08A01 01 00 > 6A86",
		"00D08100 01 00 > 6982", "00D08600 01 00 > 6981",
		"00D09C00 FF"+filled(1, 255)+"> 9000", "00D09C00 2E"+filled(1, 46)+"> 6A84", "00D09C00 2D"+filled(1, 45)+"> 9000")
}

// FuzzFiles sends commands on files and records to a card without access rules.
// Whatever they are, it must go on holding what a card can hold.
func FuzzFiles(f *testing.F) {
	for _, seed := range []string{
		"00A4040C06D2760001440A 00E200980101 0006029D 800C019C 00DC019C020102 00A2019C010000 000C019C 0008019D 00040000",
		"00A4040C06D27600000102 00E200302E" + filled(1, 46) + " 800C012C 0006022D 00D08A000101 800E8A00 00A4020402D00500",
	} {
		var sequence []byte
		for command := range strings.FieldsSeq(seed) {
			sequence = append(append(sequence, byte(len(command)/2)), exchanges.Hex(f, command)...)
		}
		f.Add(sequence)
	}
	f.Fuzz(func(t *testing.T, sequence []byte) {
		card := newCard(t, nil)
		card.RemoveAccessRules()
		for rest := bytes.NewBuffer(sequence); rest.Len() > 0; {
			command := rest.Next(int(rest.Next(1)[0]))
			if len(command) > 1 && command[1] != apdu.InsSelect && card.folder == layout.MF {
				continue // Without its rules, EF.GDO or EF.ATR can be ruined.
			}
			must(apdu.ParseResponse(must(card.Transmit(command))))
		}
		held := card.Content()
		if _, err := New(held, secrets()); err != nil {
			t.Fatal(err)
		}
		for _, ef := range layout.Files(layout.G21) {
			if used := len(bytes.Join(held.Files[ef.Name].Records, nil)); ef.Structure == layout.LinearVariable && used > ef.Total {
				t.Errorf("%s holds %d bytes, and has room for %d", ef.Name, used, ef.Total)
			}
		}
	})
}
