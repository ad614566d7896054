package cvc_test

import (
	"bytes"
	"crypto/ecdsa"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"os"
	"regexp"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/cvctest"
	"github.com/tkpers/tkpers/layout"
)

// gematikCA is the CA certificate of gematik's G2.1 eGK.
const gematikCA = "7F2181D87F4E81915F290170420844454758588702227F494D06082A8648CE3D04030286410428405A0CCC5C53B678" +
	"0356A5141EB47FED5F56BE44BC22F2046FC053FEDBC25E50E24A6D6AF95C1CFEE9497ACCE359A253F7D0B7ABAEA5D1A62DE030145F0C97" +
	"5F200844454758581102237F4C1306082A8214004C0481185307800000000000005F25060203000703015F24060301000703005F3740" +
	"4CD260C0803B125A001BA81BA9F2E2B1390DE4F14691C822A28CC776A186D7BA7F08704C27FDCDAEB1F8B243A37976CF37BF7C121858D0F0419DE83217A395DE"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func unhex(s string) []byte { return must(hex.DecodeString(s)) }

func newYear(year int) time.Time { return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC) }

func TestChainsOfGematiksImages(t *testing.T) {
	anchor := regexp.MustCompile(`(?s)id="PuK.RCA.CS.E256".*?"keyIdentifier"[^>]*>(\w+).*?"P"[^>]*>(\w+).*?"expirationDate"[^>]*>(\w+)`)
	for name, want := range map[string][]uint64{
		"EGKG2_80276883110000017222_gema5.xml": {0},
		"EGK_80276883110000168583_gema5.xml":   {0},
		"HBA_80276883110000220885_gema5.xml":   {cvc.DentistFlags, uint64(layout.Flag(52, 53))},
	} {
		t.Run(name, func(t *testing.T) {
			image := string(must(os.ReadFile(testenv.Refdata(t, "images/"+name))))
			m := anchor.FindStringSubmatch(image)
			root := cvc.Key{
				Name: cvc.Name(unhex(m[1])), Public: must(cvc.ParsePoint(unhex(m[2]))), NotAfter: must(cvc.ParseDate(unhex(m[3]))),
				Purpose: cvc.Signing, FlagsOID: cvc.FlagsTI, Flags: cvc.RootFlags,
			}
			files := regexp.MustCompile(`>(7F2181\w+)<`).FindAllStringSubmatch(image, -1)
			ca := must(cvc.Parse(unhex(files[0][1])))
			for i, flags := range want {
				card := must(cvc.Parse(unhex(files[1+i][1])))
				if key, err := cvctest.VerifyChain(root, card.NotBefore, ca, card); err != nil || key.Flags != flags {
					t.Errorf("%s: flags %014X, want %014X: %v", card.Name, key.Flags, flags, err)
				}
			}
		})
	}
}

func TestChainOfGematiksCardImage(t *testing.T) {
	image := string(must(os.ReadFile(testenv.Refdata(t, "images/ehc-tk-G21-ru.xml"))))
	var found []*cvc.Certificate
	for _, m := range regexp.MustCompile(`>(fyGB[^<]+)<`).FindAllStringSubmatch(image, -1) {
		found = append(found, must(cvc.Parse(must(base64.StdEncoding.DecodeString(m[1])))))
	}
	ca, card, root := found[0], found[1], found[2]
	if _, err := cvctest.VerifyChain(root.Anchor(), card.NotBefore, root, ca, card); err != nil {
		t.Error(err)
	}
}

func TestIssueEncodesAsGematikDoes(t *testing.T) {
	want := must(cvc.Parse(unhex(gematikCA)))
	provider := [5]byte([]byte("DEGXX"))
	got := must(cvc.Issue(cvc.Template{
		Name: cvc.CAName(provider, 1, 2023), Public: want.Public, Flags: cvc.CAFlags,
		NotBefore: time.Date(2023, 7, 31, 12, 0, 0, 0, time.UTC), NotAfter: time.Date(2031, 7, 30, 23, 59, 59, 0, time.UTC),
	}, cvc.RootName(provider, 7, 2022), must(cvc.GenerateKey())))
	if n := len(want.Raw) - cvc.SignatureSize; len(got.Raw) != len(want.Raw) || !bytes.Equal(got.Raw[:n], want.Raw[:n]) {
		t.Errorf("got  %X\nwant %X", got.Raw, want.Raw)
	}
	if _, err := cvc.EncodeDate(newYear(2100)); err == nil {
		t.Error("the year 2100 was encoded")
	}
}

func TestImport(t *testing.T) {
	key, stranger := must(cvc.GenerateKey()), must(cvc.GenerateKey())
	ca := cvc.Key{
		Name: "DETST\x10\x02\x20", Public: &key.PublicKey, Purpose: cvc.Signing,
		FlagsOID: cvc.FlagsTI, Flags: cvc.CAFlags | cvc.DentistFlags, NotAfter: newYear(2030),
	}
	with := func(change func(*cvc.Key)) cvc.Key { k := ca; change(&k); return k }
	for _, c := range []struct {
		name               string
		signer             cvc.Key
		key                *ecdsa.PrivateKey
		from, until, today int
		want               error
	}{
		{"on its last day", ca, key, 2020, 2025, 2025, nil},
		{"not yet started", ca, key, 2024, 2025, 2020, nil},
		{"ended", ca, key, 2020, 2025, 2026, cvc.ErrExpired},
		{"issuer ended", ca, key, 2020, 2035, 2031, cvc.ErrExpired},
		{"outlives its issuer", ca, key, 2020, 2031, 2025, cvc.ErrInvalid},
		{"starts after its end", ca, key, 2026, 2025, 2020, cvc.ErrInvalid},
		{"another key", ca, stranger, 2020, 2025, 2020, cvc.ErrSignature},
		{"another name", with(func(k *cvc.Key) { k.Name = "DETST\x11\x02\x20" }), key, 2020, 2025, 2020, cvc.ErrIssuer},
		{"other flags", with(func(k *cvc.Key) { k.FlagsOID = cvc.FlagsCMS }), key, 2020, 2025, 2020, cvc.ErrInvalid},
		{"a card as issuer", with(func(k *cvc.Key) { k.Purpose = cvc.Authentication }), key, 2020, 2025, 2020, cvc.ErrInvalid},
	} {
		role := must(cvc.Issue(cvc.Template{
			Name: cvc.CardName(cvc.RoleKeyID, [10]byte{0x80}), Public: &key.PublicKey, Flags: cvc.PhysicianFlags,
			NotBefore: newYear(c.from), NotAfter: newYear(c.until),
		}, ca.Name, c.key))
		got, err := role.Import(c.signer, newYear(c.today).Add(23*time.Hour))
		if !errors.Is(err, c.want) || err == nil && (got.Flags != cvc.DentistFlags || got.Purpose != cvc.Authentication) {
			t.Errorf("%s: flags %014X and %v, want %v", c.name, got.Flags, err, c.want)
		}
	}
}

func TestRoleAuthentication(t *testing.T) {
	token := cvctest.NewToken([16]byte(unhex("000102030405060708090A0B0C0D0E0F")), [10]byte(unhex("80276883110000168583")))
	if got := token.Digest(); !bytes.Equal(got[:], unhex("00000000000000000102030405060708090A0B0C0D0E0F688311000016858300")) {
		t.Errorf("digest %X", got)
	}
	dentist := must(cvc.ParsePoint(unhex("0411E6E8032E36DC3871B443372E33B75D6E727C92E4727FAF7ED5E4EDB41E04CC" +
		"42C119633EBB870BA4AEC0BAF313341917700935466921448CD2DA2A1B42E404")))
	signature := unhex("413BC3AFA362522169656E5E0FFE5EFF49297DAB5E60FD559960FDE832D44115" +
		"165ABCCBE14ECB87E85E063C16B8D1D18FDFAE84A4B9BE6F164B7387287CCFA0")
	if !cvc.Verify(dentist, token.Digest(), signature) || cvc.Verify(dentist, (cvc.Token{}).Digest(), signature) || cvc.Verify(dentist, token.Digest(), signature[1:]) {
		t.Error("the signature must hold for its token alone, and only whole")
	}
	key := must(cvc.GenerateKey())
	if own := must(token.Sign(key)); !cvc.Verify(&key.PublicKey, token.Digest(), own) || cvc.Verify(dentist, token.Digest(), own) {
		t.Error("our signature must hold for its key alone")
	}
}

func TestParseRefusesDamage(t *testing.T) {
	file := unhex(gematikCA)
	changed := func(at int, b byte) []byte { c := bytes.Clone(file); c[at] = b; return c }
	for name, damaged := range map[string][]byte{
		"empty": nil, "zeros": make([]byte, 220), "cut": file[:219], "followed": append(bytes.Clone(file), 1),
		"without 7F21": file[4:], "profile": changed(11, 0x71), "tag": changed(12, 0x43), "point": changed(40, 0), "month": changed(140, 9),
	} {
		if _, err := cvc.Parse(damaged); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	if _, err := cvc.Parse(append(file, 0, 0)); err != nil {
		t.Errorf("padded: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(unhex(gematikCA))
	f.Fuzz(func(t *testing.T, file []byte) {
		c, err := cvc.Parse(file)
		if err != nil {
			return
		}
		again, err := cvc.ParseContent(c.Content)
		if err != nil || !bytes.Equal(again.Raw, c.Raw) || !bytes.Contains(file, must(cvc.EncodeDate(c.NotAfter))) {
			t.Errorf("%X is read in two ways: %v", file, err)
		}
	})
}
