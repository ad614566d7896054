package keys

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
)

// Two values of gemSpec_TK_FD 4.3.2.1.
const (
	exampleCard = "80276883110761400005"
	exampleENC  = "1596958D6848403879F49D4CC089EDD7"
	exampleMAC  = "FF84DADFEE1E160BF9D6C3AE00967DDDA6EE534DE9E5C5E7BFB279D9A130EBF6"
)

var fillIn = strings.NewReplacer("$CARD", exampleCard, "$ENC", exampleENC, "$MAC", exampleMAC,
	"$HEAD", exampleMAC[:32], "$TAIL", exampleMAC[32:])

func typed(text string) table.Source {
	return table.Source{Path: "-", Options: sheet.Options{Stdin: strings.NewReader(fillIn.Replace(text))}}
}

func TestLoadReadsEachForm(t *testing.T) {
	card, _ := iccsn.Parse(exampleCard)
	for form, text := range map[string]string{
		"keys.csv":        "iccsn,SK.CMS.AES128.ENC,SK.CMS.AES128.MAC,SK.CMS.AES256.MAC\n$CARD,$ENC,,$MAC\n",
		"other order":     "Lot 7\nsk.cms.aes256.mac;Note;ICCSN;sk.cms.aes128.enc\n$MAC;x;$CARD;1596 958d 6848 4038 79f4 9d4c c089 edd7\n",
		"one key a row":   "iccsn\tkey\tvalue\n$CARD\tSK.CMS.AES128.ENC\t$ENC\n# a comment\n$CARD\tsk.cms.aes256.mac\t0x$MAC\n",
		"a row twice":     "iccsn,key,value\n$CARD,SK.CMS.AES128.ENC,$ENC\n$CARD,SK.CMS.AES128.ENC,$ENC\n$CARD,SK.CMS.AES256.MAC,$MAC\n",
		"notation":        "iccsn = $CARD\nSK.CMS.AES128.ENC = $ENC\nSK.CMS.AES256.MAC=$MAC\n",
		"from a page":     "4.3.2.1 Beispiel\nICCSN = $CARD\nsk.cms.aes128.enc = $ENC\n\nSK.CMS.AES256 .MAC =\nSeite 7 von 9, Stand: 2013\n$MAC\n",
		"printed table":   "iccsn  key  value\n$CARD  SK.CMS.AES128.ENC  $ENC\n$CARD  SK.CMS.AES256.MAC  $MAC\n",
		"wrapped":         "iccsn: $CARD\nSK.CMS.AES256.MAC = $HEAD\n   $TAIL\nSK.CMS.AES128.ENC: $ENC\n",
		"names first":     "iccsn = $CARD\nSK.CMS.AES128.ENC\nSK.CMS.AES256.MAC\n= $ENC\n$MAC\n",
		"notation, cells": "iccsn;$CARD\nSK.CMS.AES128.ENC;=;$ENC\nSK.CMS.AES256.MAC;$MAC\n",
	} {
		list, err := Load(t.Context(), typed(text))
		if err != nil {
			t.Errorf("%s: %v", form, err)
			continue
		}
		keys, err := list.Keys(card)
		got := fmt.Sprintf("%X %X %X", keys.Get(kdf.CMS128.ENC()), keys.Get(kdf.CMS256.MAC()), keys.Get(kdf.CMS128.MAC()))
		if err != nil || got != exampleENC+" "+exampleMAC+" " {
			t.Errorf("%s: got %s", form, got)
		}
		if _, err := list.Keys(iccsn.ICCSN{}); !errors.Is(err, ErrNotListed) {
			t.Errorf("%s: there are keys for a card that is not listed", form)
		}
	}
}

func TestLoadRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"iccsn\n$CARD\n":                                                "standard input holds no key",
		"iccsn,SK.CMS.AES128.ENC\n":                                     "standard input holds no key",
		"key,value\nSK.CMS.AES128.ENC,$ENC\n":                           "row 1: the keys belong to no card",
		"SK.CMS.AES128.ENC = $ENC\n":                                    "row 1: the key belongs to no card",
		"iccsn,SK.CMS.AES128.ENC\n8.02769E+19,$ENC\n":                   "row 2, column A: the spreadsheet took this for a number",
		"iccsn,SK.CMS.AES128.ENC\n$CARD,\n":                             "row 2: the row has no key",
		"iccsn,SK.CMS.AES128.ENC\n$CARD,$MAC\n":                         "row 2, SK.CMS.AES128.ENC: the value has 64 digits, not 32",
		"iccsn,SK.CMS.AES128.ENC\n$CARD,O$ENC\n":                        "character 1, 'O', is not a hexadecimal digit",
		"iccsn,SK.CMS.AES128.ENC\n$CARD,$ENC\n$CARD,$HEAD\n":            "row 3, SK.CMS.AES128.ENC: an earlier row has another value",
		"iccsn,SK.CMS.AES128.ENC,SK.CMS.AES265.MAC\n$CARD,$ENC,$MAC\n":  "the nearest known name is SK.CMS.AES256.MAC",
		"iccsn,key,value\n$CARD,$ENC,SK.CMS.AES128.ENC\n":               "row 2, column B: this is not one of the eight key names",
		"iccsn = $CARD\nSK.CMS.AES192.ENC = $ENC\n":                     "row 2: this is not one of the eight key names",
		"iccsn = $CARD\nSK.CMS.AES128.ENC =\n":                          "row 2: SK.CMS.AES128.ENC has no value",
		"iccsn = $CARD\nSK.CMS.AES128.ENC = $ENC\n$HEAD\n":              "row 3: the value belongs to no key",
		"iccsn = $CARD\niccsn = 8027\nSK.CMS.AES128.ENC = $ENC\n":       "row 2: an ICCSN has 20 digits, not 4",
		"iccsn = $CARD\nSK.CMS.AES256.MAC = $MAC\nsession key = $ENC\n": "row 3: this is not one of the eight key names",
		`[ {"iccsn": "$CARD"} ]`:                                        "this is JSON",
		"<html/>":                                                       "this is not a card image",
	} {
		_, err := Load(t.Context(), typed(text))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), exampleENC) {
			t.Errorf("%q: got %v, want %q and no key", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("iccsn,key,value\n$CARD,SK.CMS.AES128.ENC,$ENC\n")
	f.Add("iccsn = $CARD\nSK.CMS.AES128.ENC\nSK.CMS.AES256.MAC =\n$ENC\n$HEAD\n$TAIL\n")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Read(t.Context(), typed(text))
		if err != nil {
			return
		}
		defer c.Close()
		for _, e := range c.kept {
			if _, err := iccsn.FromBCD(e.Card[:]); err != nil || e.Digits == "" {
				t.Errorf("%+v is no entry: %v", e, err)
			}
		}
	})
}

func TestImageWithADamagedKeyIsRefused(t *testing.T) {
	sound, err := os.ReadFile(testenv.Refdata(t, "images/EGK_80276883110000168583_gema5.xml"))
	if err != nil {
		t.Fatal(err)
	}
	damaged := strings.Replace(string(sound), "402682C6CCD130324A1B6C7D69D8BF81", "none", 1)
	if _, err := Load(t.Context(), typed(damaged)); err == nil || !strings.Contains(err.Error(), "SK.VSD.AES128.ENC") {
		t.Errorf("got %v, want an error that names the key", err)
	}
}
