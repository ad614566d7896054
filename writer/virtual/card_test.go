package virtual

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

func TestNewCompletesTheCard(t *testing.T) {
	for _, g := range []layout.Generation{layout.G2, layout.G21} {
		given := content(files{"EF.Other": {Data: []byte{1}}, layout.NFD: {Unreadable: "needs a role"}})
		given.Generation = g
		card := newCardWith(t, given, secrets())
		got := card.Content()
		required := slices.DeleteFunc(slices.Clone(layout.Files(g)), func(ef layout.EF) bool { return ef.Folder.Optional() })
		if len(got.Files) != len(required) || layout.DetectGeneration(got.Files) != g {
			t.Errorf("%v: %d files, generation %v", g, len(got.Files), layout.DetectGeneration(got.Files))
		}
		if want := (layout.File{Data: make([]byte, 12075)}); !reflect.DeepEqual(got.Files[layout.NFD], want) {
			t.Errorf("%v: EF.NFD is not all zeros", g)
		}
		if card.buffers != layout.DefaultBuffers(g) {
			t.Errorf("%v: buffers %+v", g, card.buffers)
		}
		var check byte
		for _, b := range card.ATR()[1:] {
			check ^= b
		}
		if check != 0 {
			t.Errorf("%v: the ATR's check byte is wrong", g)
		}

		given.Files[layout.PD].Data[0]++
		got.Files[layout.PD].Data[1]++
		talk(t, card, selectHCA, "00B08100 02 > 0191 9000")
	}
}

func TestNewRefuses(t *testing.T) {
	for name, given := range map[string]layout.Card{
		"no ICCSN":         {Generation: layout.G21},
		"no generation":    {Files: content(nil).Files},
		"too large":        content(files{layout.PD: {Data: make([]byte, 851)}}),
		"records in EF.PD": content(files{layout.PD: {Records: [][]byte{{1}}}}),
		"bytes in EF.DIR":  content(files{layout.DIR: {Data: []byte{1}}}),
		"short record":     content(files{layout.Version: {Records: [][]byte{{1}}}}),
		"broken EF.ATR":    content(files{layout.ATR: {Data: []byte{0xE0, 0}}}),
	} {
		if _, err := New(given, secrets()); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	for _, pin := range []string{"123", "12a456", "1234567890123"} {
		if _, err := New(content(nil), layout.Secrets{PIN: pin}); err == nil {
			t.Errorf("PIN %s: accepted", pin)
		}
	}
}

func TestUnknownAndMalformedCommands(t *testing.T) {
	talk(t, newCard(t, nil),
		"> 6700", "00B082 > 6700", "00D68200 02 01 > 6700",
		"00B08200 > 6700", "00B08200 01 00 00 > 6700", "00D68200 > 6700",
		"00CA0000 00 > 6D00", "80B08200 00 > 6D00", "01B08200 00 > 6E00", "08B08200 00 > 6E00",
		"00B0A200 00 > 6A86", "00B08000 00 > 6A86", "00B20185 00 > 6A86",
	)
}

func TestSelect(t *testing.T) {
	talk(t, newCard(t, nil),
		"00B00000 01 > 6986",
		"00A4020C 02 D001 > 6A82", "00A4030C > 6A82",
		"00A4020C 02 2F02 > 9000",
		"00A4040C 05 D276000001 > 6A82", "00A4010C 02 2F02 > 6A82", "00B09F00 01 > 6A82",
		"00B00000 01 > 5A 9000", // none of the refusals moved
		"00A4040C 06 D27600014407 > 9000", "00B00000 01 > 6986", "00B08100 01 > 6A82",
		"00A4030C > 9000", "00B08100 01 > 01 9000",
		"00A4030C > 9000", "00B08200 01 > 5A 9000",
		selectHCA, selectMF, "00B08200 01 > 5A 9000",
		"00A4040E > 9000", "00B08100 01 > 01 9000",
		"00A4040E 06 D27600000102 > 6A82",
		"00A4040C 07 D2760001448000 > 9000", "00B08200 01 > 5A 9000",
		"00A4000C 02 3F00 > 6A86", "00A40400 > 6A86", "00A4020C 01 2F > 6700",
	)
}

func TestFileControlParameters(t *testing.T) {
	talk(t, newCard(t, nil),
		"00A40404 00 > 6213 820178 83023F00 8407D2760001448000 8A0105 9000",
		"00A40404 02 > 6213 9000",
		"00A40204 02 2F10 00 > 6211 82054241000504 83022F10 880180 8A0105 9000",
		selectHCA,
		"00A40204 02 D001 00 > 6215 80020352 820141 8302D001 880108 8A0105 C5020005 9000",
	)
}

func TestReadStopsAtTheLogicalEnd(t *testing.T) {
	talk(t, newCard(t, nil),
		"00B20184 00 > 0040000000 9000", "00B20104 02 > 0040 9000", "00B20104 06 > 0040000000 6282",
		"00B20584 00 > 6A83", "00B20084 00 > 6A83", "00B00000 00 > 6981", "00B20114 00 > 6981",
		"00B202F4 00 > 61084F06D27600000102 9000",
		selectHCA,
		"00B08100 05 > 0191030405 9000", "00B00003 03 > 0405 6282",
		"00B00003 00 > 0405 9000", "00B00003 000000 > 0405 9000", "00B00003 000100 > 0405 6282",
		"00B00005 00 > 6B00", "00B08200 00 > 6B00",
	)
}

func TestWriteAndTheLogicalEnd(t *testing.T) {
	talk(t, open(t, newCard(t, nil), kdf.VSD256), selectHCA,
		"00D68100 01 FF > 9000", "00B00000 00 > FF91030405 9000",
		"800E0002 > 9000", "800E0004 > 9000", "00B00000 000100 > FF91 6282",
		"00D60004 01 EE > 9000", "00B00000 00 > FF910000EE 9000",
		"000E0001 > 9000", "000E0010 > 9000", "00B00000 00 > FF00000000 9000",
		"00D60351 02 0102 > 6A84", "00D60352 01 01 > 6B00", "00B00005 00 > 6B00",
		"00D60351 01 07 > 9000", "00B00350 00 > 0007 9000",
		"800E0352 > 6B00", "000E0352 > 6B00",
		"800E8100 > 9000", "00B00000 00 > 6B00",
	)
}

func TestAccessRules(t *testing.T) {
	card := newCard(t, nil)
	talk(t, card, "00D68200 01 00 > 6982", selectHCA,
		"00D68100 01 00 > 6982", "00B00000 01 > 01 9000", // refused, and yet selected
		"800E8100 > 6982", "000E8100 > 6982", "00B08300 00 > 6982", "00B20134 01 > 6982",
		"00D69C00 01 07 > 9000", "00B00000 00 > 07 9000",
		"00200001 08 26123456FFFFFFFF > 9000", "00B08300 00 > 6982", // PIN.CH needs a role beside it
		rightHome, "00B08300 00 > AABB 9000", "00B20134 01 > 00 9000", "00D68300 01 00 > 6982",
		"00A4040C 06 D27600014408 > 9000", "00B09B00 01 > 00 9000", "00D69B00 01 00 > 6982",
		"00A4040C 06 D27600014407 > 9000", "00B09000 01 > 6982",
	)
	card.Reset()
	talk(t, open(t, card, kdf.CMS128),
		"00D68200 01 00 > 6982", "00D69100 01 EF > 9000", "000E9100 > 6982", "800E9101 > 9000",
		selectHCA, "00D68100 01 00 > 6982", "00B08300 00 > 6982",
	)
	talk(t, open(t, card, kdf.VSD128), "00B08300 00 > AABB 9000", selectMF, "00D69100 01 EF > 6982")
}

func TestLock(t *testing.T) {
	card := newCard(t, nil)
	talk(t, card, selectHCA, "00040000 > 6982")
	talk(t, open(t, card, kdf.CMS256),
		"00B08100 01 > 01 9000", "00040000 > 6982", // it would address EF.PD
		selectMF, "00040000 > 6982",
		selectHCA, "00040000 > 9000", "00040000 > 9000",
	)
	if !card.Content().Locked {
		t.Fatal("the content is not locked")
	}
	card.Reset()
	talk(t, card, "00B08200 01 > 5A 9000", rightHome,
		"00A4040C 0A A000000167455349474E > 9000",
		"00A4040C 06 D27600014408 > 6283", "00B09B00 01 > 6982",
		"00A40404 06 D27600000102 00 > 620E 820178 8406D27600000102 8A0104 6283", "00440000 > 6982",
		"00A4020C 02 D001 > 6283", "00B00000 01 > 6982", "00B20134 01 > 6982",
	)
	lockedHCA := "00A4040C 06 D27600000102 > 6283"
	talk(t, open(t, card, kdf.VSD128), lockedHCA, "00440000 > 6982", "00D68100 01 00 > 6982")
	talk(t, open(t, card, kdf.CMS128), "00440000 > 6982", lockedHCA, "00440000 > 9000", "00B08100 01 > 01 9000")
}

func TestBufferLimits(t *testing.T) {
	limits := layout.Buffers{Command: 200, Response: 400, SecuredCommand: 296, SecuredResponse: 341}
	card := newCard(t, files{
		layout.ATR: {Data: limits.Bytes()}, layout.PD: {Data: make([]byte, 850)}, layout.GVD: {Data: make([]byte, 600)},
	})
	write := func(sfi byte, n int) apdu.Command { return apdu.UpdateBinary(sfi, 0, bytes.Repeat([]byte{1}, n)) }
	talk(t, card, selectHCA)
	expectStatus(t, card, write(0x1C, 195), apdu.OK)
	expectStatus(t, card, write(0x1C, 196), apdu.WrongLength)
	expectStatus(t, card, apdu.ReadBinary(1, 0, 398), apdu.OK)
	expectStatus(t, card, apdu.ReadBinary(1, 0, 399), apdu.WrongLength)

	secured := open(t, card, kdf.VSD128)
	most := channel.MaxResponseData(limits.SecuredResponse)
	expectStatus(t, secured, apdu.ReadBinary(3, 0, most), apdu.OK)
	expectStatus(t, secured, apdu.ReadBinary(3, 0, most+1), apdu.WrongLength)
	expectStatus(t, secured, apdu.ReadBinary(1, 0, apdu.WildcardExtended), apdu.WrongLength)

	most = channel.MaxCommandData(limits.SecuredCommand)
	expectStatus(t, secured, write(1, most), apdu.OK)
	expectBroken(t, secured, write(1, most+1), apdu.WrongLength)
	if got := bytes.Count(card.Content().Files[layout.PD].Data, []byte{1}); got != most {
		t.Errorf("EF.PD has %d new bytes, want %d", got, most)
	}
}

// FuzzTransmit sends a command plain and secured. Each must get an answer, and
// leave files that fit the card.
func FuzzTransmit(f *testing.F) {
	f.Add([]byte{0x00, 0xD6, 0x81, 0xFF, 1, 7})
	f.Add([]byte{0x00, 0xB2, 0x01, 0x34, 0})
	f.Add([]byte{0x00, 0xA4, 0x02, 0x04, 2, 0xD0, 0x06, 0})
	f.Add([]byte{0x00, 0x22, 0x81, 0xA4, 6, 0x83, 1, 0x12, 0x80, 1, 0x54})
	f.Fuzz(func(t *testing.T, command []byte) {
		card := newCard(t, nil)
		talk(t, card, selectHCA, rightHome)
		_, _ = open(t, card, kdf.VSD128).Transmit(command) // the host refuses what is malformed
		if response, err := card.Transmit(command); err != nil || len(response) < 2 {
			t.Fatalf("got %X, %v", response, err)
		}
		newCardWith(t, card.Content(), layout.Secrets{})
	})
}
