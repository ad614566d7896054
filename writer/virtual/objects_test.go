package virtual

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

func cardOf(t *testing.T, g layout.Generation, more files) *Card {
	t.Helper()
	given := content(more)
	given.Generation = g
	return newCardWith(t, given, secrets())
}

// tagsAndLengths describes data objects without their values.
func tagsAndLengths(data []byte) (outline []string) {
	for _, o := range must(tlv.Split(data)) {
		outline = append(outline, fmt.Sprintf("%X:%d", o.Tag, len(o.Value)))
	}
	return outline
}

func TestANewCardHoldsWhatGematiksDoes(t *testing.T) {
	for g, name := range map[layout.Generation]string{
		layout.G2: "EGKG2_80276883110000017222_gema5.xml", layout.G21: "EGK_80276883110000168583_gema5.xml",
	} {
		text := must(os.ReadFile(testenv.Refdata(t, "images/"+name)))
		theirs, ours := must(image.Read(bytes.NewReader(text))).Card.Files, cardOf(t, g, nil).Content().Files
		if g == layout.G2 { // Its EF.DIR forgets DF.OSE.
			dir := ours[layout.DIR].Records
			ours[layout.DIR] = layout.File{Records: slices.DeleteFunc(dir, func(r []byte) bool { return bytes.HasSuffix(r, layout.DFOSE.AID()) })}
		}
		personal := append(layout.VSDFiles(), layout.StatusVD, layout.GDO, layout.CVCA, layout.CVCard)
		for _, ef := range layout.Files(g) {
			our, their := ours[ef.Name], clone(theirs[ef.Name])
			switch {
			case slices.Contains(personal, ef.Name) || ef.Folder == layout.DFESIGN:
			case ef.Name == layout.ATR: // Theirs ends with padding.
				if got, want := tagsAndLengths(our.Data), tagsAndLengths(their.Data); !slices.Equal(got, want[:len(want)-1]) {
					t.Errorf("%v: %s has %v, want %v", g, ef.Name, got, want)
				}
			case ef.Name == layout.Version2:
				const productAt, productEnd = 14, 30
				if got := slices.Concat(our.Data[:productAt], their.Data[productAt:productEnd], our.Data[productEnd:]); !bytes.Equal(got, their.Data) {
					t.Errorf("%v: %s is %X, want %X with another product", g, ef.Name, our.Data, their.Data)
				}
			case !reflect.DeepEqual(our, their):
				t.Errorf("%v: %s is %.80X, want %.80X", g, ef.Name, fmt.Sprint(our), fmt.Sprint(their))
			}
		}
	}
}

func TestEveryFolderOfTheDirectoryAndEveryFileCanBeSelected(t *testing.T) {
	card, selected := newCard(t, nil), 0
	for _, record := range card.Content().Files[layout.DIR].Records {
		aid := record[4:]
		expectStatus(t, card, apdu.Select(aid), apdu.OK)
		for _, ef := range layout.Files(layout.G21) {
			if bytes.Equal(ef.Folder.AID(), aid) {
				talk(t, card, fmt.Sprintf("00A4020C 02 %04X > 9000", ef.FID))
				selected++
			}
		}
	}
	if selected != 36 {
		t.Errorf("the card has %d files, want 36", selected)
	}
}

func TestFCPsAreThoseOfARecordedCard(t *testing.T) {
	const tagVendorsRules = 0xA1
	text := must(os.ReadFile(testenv.Refdata(t, "pace-recordings/decoded.txt")))
	recorded := regexp.MustCompile(`> 00A40204 data=(\w+) .*\n< .* data=(\w+)`).FindAllStringSubmatch(string(text), -1)
	if len(recorded) < 2 {
		t.Fatalf("found %d FCPs in the recordings", len(recorded))
	}
	card := newCard(t, files{layout.AUTE256: {Data: make([]byte, 0x36E)}, layout.CVCard: {Data: make([]byte, 0xDE)}})
	for _, m := range recorded {
		var standard []byte
		for _, o := range must(tlv.Split(must(tlv.Split(exchanges.Hex(t, m[2])))[0].Value)) {
			if o.Tag != tagVendorsRules {
				standard = append(standard, o.Raw...)
			}
		}
		folder := map[string]layout.Folder{"2F06": layout.MF, "C504": layout.DFESIGN}[m[1]]
		expectStatus(t, card, apdu.Select(folder.AID()), apdu.OK)
		talk(t, card, fmt.Sprintf("00A40204 02 %s 00 > %X 9000", m[1], tlv.Encode(tagFCP, standard)))
	}
}

func TestFCPsOfStructuredFiles(t *testing.T) {
	talk(t, newCard(t, nil), "00A40204 02 2F00 00 > 6215 800200C8 82054441002014 83022F00 8801F0 8A0105 9000",
		selectHCA, "00A40204 02 D005 00 > 6214 8205424100450A 8302D005 880128 8A0105 8F0101 9000")
}

func TestTheHolderHidesAFolder(t *testing.T) {
	const hide, show = "00040000", "00440000"
	card := newCard(t, nil)
	card = reloaded(t, card, func() {
		talk(t, card, selectGDD, hide+"> 6982", rightHome, "00B2019C 01 > 00 9000", hide+"> 6982", // it addresses the file
			selectGDD, hide+"> 9000", hide+"> 9000", selectHCA, hide+"> 6982", "00B08100 02 > 0191 9000")
	})
	talk(t, card, "00A40404 06 D2760001440A 00 > 620E 820178 8406D2760001440A 8A0104 6283", show+"> 6982",
		rightHome, "00A4020C 02 D013 > 6283", "00B2019C 01 > 6982", "00E20098 01 00 > 6982",
		"00A4040C 06 D2760001440A > 6283", show+"> 9000", "00B2019C 01 > 00 9000")

	// On a G2 card, MRPIN.home does not hide DF.NFD.
	talk(t, cardOf(t, layout.G2, nil), rightHome, "00A4040C 06 D27600014407 > 9000", hide+"> 6982", selectGDD, hide+"> 9000")
}

func TestFilesWithoutContacts(t *testing.T) {
	card := cardWithCAN(t, true)
	talk(t, card, "00B09C00 02 > 3114 9000", "00B09100 02 > EF2B 9000", "00B09D00 01 > E0 9000", "00B20184 01 > 00 9000",
		"00B08200 00 > 6982", "00B08700 00 > 6982", "00B201F4 00 > 6982", selectHCA, "00B08100 00 > 6982", "00D09C00 01 00 > 6982")

	// The channel that writes a file reads it too, and no other does.
	secured := open(t, card, kdf.VSD128)
	expectStatus(t, secured, apdu.ReadBinary(1, 0, 2), apdu.OK)
	expectStatus(t, secured, apdu.UpdateBinary(0x1C, 0, []byte{1}), apdu.SecurityStatusNotSatisfied)
	expectStatus(t, open(t, card, kdf.CMS128), apdu.ReadBinary(1, 0, 2), apdu.SecurityStatusNotSatisfied)

	talk(t, underPACE(t, card), "00B08100 02 > 0191 9000", "00D09C00 01 07 > 9000", "00D68100 01 00 > 6982", "00B08300 02 > 6982",
		rightHome, "00B08300 02 > AABB 9000", "00A2014C 01 00 01 > 01 9000")
	talk(t, card, "00B08300 02 > 6982") // The PIN is still verified, but PACE has ended.
}

func TestAnOldCardAnswersOneExtendedRead(t *testing.T) {
	const readWhole = "00B08100 000000"
	talk(t, cardOf(t, layout.G1, nil), selectHCA, readWhole+"> 0191030405"+filled(0, 845)+"9000", "00B08100 000247 > 6700")

	small := layout.Buffers{Command: 300, Response: 300, SecuredCommand: 300, SecuredResponse: 300}
	talk(t, cardOf(t, layout.G1, files{layout.ATR: {Data: small.Bytes()}}), selectHCA, readWhole+"> 6700")
}
