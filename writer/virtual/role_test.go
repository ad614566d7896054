package virtual

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/testenv/cvctest"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

const (
	selectNFD   = "00A4040C 06 D27600014407 > 9000"
	selectDPE   = "00A4040C 06 D27600014408 > 9000"
	selectESIGN = "00A4040C 0A A000000167455349474E > 9000"
	pinBlock    = " 08 26123456FFFFFFFF "
	roleName    = "\x00\x06\x80\x27\x68\x83\x11\x00\x00\x22\x08\x85"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func year(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }

// holder is a CV certificate with its private key.
type holder struct {
	*cvc.Certificate
	key *ecdsa.PrivateKey
}

func (h holder) issue(name cvc.Name, flags layout.Flags, from, until int) holder {
	key := must(cvc.GenerateKey())
	template := cvc.Template{Name: name, Public: &key.PublicKey, Flags: uint64(flags), NotBefore: year(from), NotAfter: year(until)}
	if h.key == nil {
		return holder{must(cvc.Issue(template, name, key)), key}
	}
	return holder{must(cvc.Issue(template, h.Name, h.key)), key}
}

var (
	root      = holder{}.issue("ROOTROOT", cvc.RootFlags, 2020, 2040)
	ca        = root.issue("CACACACA", cvc.AnchorFlags&^layout.Flag(1), 2021, 2035)
	physician = ca.issue(roleName, cvc.PhysicianFlags, 2022, 2030)
)

func trustingSecrets() layout.Secrets {
	s := secrets()
	s.TrustAnchor = &layout.TrustAnchor{
		Name: [8]byte([]byte(root.Name)), Point: cvc.Point(root.Public), Flags: cvc.AnchorFlags, Expires: root.NotAfter,
	}
	return s
}

func trusting(t *testing.T, g layout.Generation) *Card {
	c := content(files{layout.AUTNR2048: {Data: []byte{1}}, layout.ENCVR2048: {Data: []byte{2}}})
	c.Generation = g
	return newCardWith(t, c, trustingSecrets())
}

func chooseIssuer(name cvc.Name) string { return fmt.Sprintf("002281B6 0A 8308 %X", string(name)) }
func chooseRole(name cvc.Name) string   { return fmt.Sprintf("002281A4 11 830C %X 800100", string(name)) }
func verifying(content []byte) string   { return fmt.Sprintf("002A00BE %02X %X", len(content), content) }

func present(t *testing.T, card *Card, h holder, want string) {
	t.Helper()
	talk(t, card, chooseIssuer(h.Issuer)+"> 9000", verifying(h.Content)+">"+want)
}

// answer gets a challenge, and returns the EXTERNAL AUTHENTICATE for it.
func answer(card *Card, key *ecdsa.PrivateKey) string {
	challenge := must(apdu.Exchange(card, apdu.GetChallenge(16))).Data
	return fmt.Sprintf("00820000 40 %X", must(cvctest.NewToken([16]byte(challenge), number).Sign(key)))
}

func logIn(t *testing.T, card *Card, ca, role holder) {
	t.Helper()
	present(t, card, ca, "9000")
	present(t, card, role, "9000")
	talk(t, card, chooseRole(role.Name)+"> 9000")
	talk(t, card, answer(card, role.key)+"> 9000")
}

func withRole(t *testing.T, g layout.Generation, flags layout.Flags) *Card {
	t.Helper()
	card := trusting(t, g)
	logIn(t, card, ca, ca.issue(roleName, flags, 2022, 2030))
	return card
}

func holding(flags layout.Flags) string {
	return fmt.Sprintf("80828000 16 7F4C13 06082A8214004C048118 5307 %014X", uint64(flags))
}

func reloaded(t *testing.T, card *Card, change func()) *Card {
	t.Helper()
	path := filepath.Join(t.TempDir(), "card.json")
	if err := card.Persist(path); err != nil {
		t.Fatal(err)
	}
	change()
	return must(Load(path))
}

// The root and the CA certificate are those of gematik's G2.1 card.
func TestImportsGematiksCA(t *testing.T) {
	const certificate = "002A00BE D8 7F4E81915F290170420844454758588702227F494D06082A8648CE3D04030286410428405A0CCC5C53B6780356A5141EB47F" +
		"ED5F56BE44BC22F2046FC053FEDBC25E50E24A6D6AF95C1CFEE9497ACCE359A253F7D0B7ABAEA5D1A62DE030145F0C975F200844454758581102237F4C13" +
		"06082A8214004C0481185307800000000000005F25060203000703015F24060301000703005F37404CD260C0803B125A001BA81BA9F2E2B1390DE4F14691" +
		"C822A28CC776A186D7BA7F08704C27FDCDAEB1F8B243A37976CF37BF7C121858D0F0419DE83217A395"
	s := secrets()
	s.TrustAnchor = &layout.TrustAnchor{
		Name: [8]byte(exchanges.Hex(t, "4445475858870222")), Flags: cvc.AnchorFlags, Expires: year(2032),
		Point: exchanges.Hex(t, "04015497BB49F7F3A639179AD2D4D6943BB10DBEC480CD3C213D8012F71065D557"+
			"9420D6FA4129AA67E04033507DC9BEF283775F66DD470BF6498A3D23F35F27E1"),
	}
	card, chooseCA := newCardWith(t, content(nil), s), "002281B6 0A 8308 4445475858110223"
	talk(t, card, certificate+"DE > 6985", chooseCA+"> 6A88", "002281B6 0A 8308 4445475858870222 > 9000",
		certificate+"DF > 6A80", chooseCA+"> 6A88", certificate+"DE > 9000", chooseCA+"> 9000")
	if got := card.secrets.PointInTime.Format(time.DateOnly); got != "2023-07-31" {
		t.Errorf("the card's date is %s", got)
	}
}

// The signature was computed by a second implementation, with the role key of gematik's HBA.
func TestAcceptsAForeignSignature(t *testing.T) {
	point := must(cvc.ParsePoint(exchanges.Hex(t, "0411E6E8032E36DC3871B443372E33B75D6E727C92E4727FAF7ED5E4EDB41E04CC"+
		"42C119633EBB870BA4AEC0BAF313341917700935466921448CD2DA2A1B42E404")))
	role := must(cvc.Issue(cvc.Template{Name: roleName, Public: point, NotBefore: year(2022), NotAfter: year(2030)}, ca.Name, ca.key))
	const challenge = "000102030405060708090A0B0C0D0E0F"
	card := trusting(t, layout.G21)
	card.random = bytes.NewReader(exchanges.Hex(t, challenge))
	present(t, card, ca, "9000")
	present(t, card, holder{Certificate: role}, "9000")
	talk(t, card, chooseRole(roleName)+"> 9000", "00840000 10 >"+challenge+"9000",
		"00820000 40 413BC3AFA362522169656E5E0FFE5EFF49297DAB5E60FD559960FDE832D44115"+
			"165ABCCBE14ECB87E85E063C16B8D1D18FDFAE84A4B9BE6F164B7387287CCFA0 > 9000")
}

func TestImportRefuses(t *testing.T) {
	talk(t, newCard(t, nil), chooseIssuer(root.Name)+"> 6A88")
	card := trusting(t, layout.G21)
	talk(t, card, chooseIssuer(root.Name)+"> 9000", verifying(physician.Content)+"> 6A88", verifying(ca.Raw)+"> 6A80",
		verifying(ca.Content)+"00 > 6700", "002A00BF 01 00 > 6A86", "002281B6 03 840101 > 6A80")
	present(t, card, holder{}.issue(root.Name, cvc.RootFlags, 2020, 2040).issue(ca.Name, layout.Flags(ca.Flags), 2021, 2035), "6A80")
	present(t, card, ca, "9000")
	present(t, card, ca.issue(roleName, 0, 2022, 2036), "6A80") // outlasts its CA
	present(t, card, ca.issue(roleName, 0, 2019, 2020), "6983")

	resigned := func(from, to string) []byte {
		body := bytes.Replace(must(tlv.Split(physician.Content))[0].Raw, exchanges.Hex(t, from), exchanges.Hex(t, to), 1)
		return append(body, tlv.Encode(tagSignature, must(cvc.Sign(ca.key, sha256.Sum256(body))))...)
	}
	talk(t, card,
		verifying(resigned("4C048118", "4C048119"))+"> 6A80",     // the flags of administration
		verifying(resigned("5F25060202", "5F25060302"))+"> 6A80", // starts after its end
		verifying(resigned("5F290170", "5F290171"))+"> 6A80",
		chooseRole(roleName)+"> 6A88",
		verifying(resigned("5F25060202", "5F25060203"))+"> 9000",
		fmt.Sprintf("002281B6 0E 830C %X > 6A81", roleName),
		fmt.Sprintf("002281A4 11 830C %X 800154 > 6A81", roleName),
		fmt.Sprintf("002281A4 0D 8308 %X 800100 > 6A81", string(ca.Name)))
}

func TestTheDateOnlyMovesForward(t *testing.T) {
	card := trusting(t, layout.G21)
	card = reloaded(t, card, func() {
		logIn(t, card, ca, physician)
		present(t, card, ca.issue("another role", 0, 2030, 2031), "9000")
		talk(t, card, answer(card, physician.key)+"> 9000") // its last day
		present(t, card, ca.issue("another role", 0, 2031, 2032), "9000")
		talk(t, card, answer(card, physician.key)+"> 6983")
	})
	present(t, card, ca, "9000")
	present(t, card, physician, "6983")

	// A cross certificate may outlast its root, and neither expires.
	cross := root.issue("NEWROOT2", cvc.RootFlags, 2041, 2050)
	present(t, card, cross, "9000")
	present(t, card, ca.issue(roleName, 0, 2034, 2035), "6983")
	present(t, card, root.issue("OLDROOT0", cvc.RootFlags, 2010, 2020), "9000")
	newCA := cross.issue("NEWCA002", layout.Flags(ca.Flags), 2041, 2049)
	logIn(t, card, newCA, newCA.issue(roleName, 0, 2041, 2045))

	// An imported root outlasts a reset.
	card.Reset()
	present(t, card, newCA, "9000")
}

func TestExternalAuthenticate(t *testing.T) {
	card, held := trusting(t, layout.G21), holding(cvc.PhysicianFlags)
	talk(t, card, holding(0)+"> 63CF")
	talk(t, card, answer(card, physician.key)+"> 6985")
	logIn(t, card, ca, physician)
	talk(t, card, selectNFD, held+"> 9000")
	open(t, card, kdf.VSD128)
	talk(t, card, held+"> 9000", chooseRole(roleName)+"> 9000")

	good := answer(card, physician.key)
	talk(t, card, good+"> 9000", good+"> 6985")
	late := answer(card, physician.key)
	talk(t, card, selectMF, late+"> 6985", late+"00 > 6700", held+"> 9000")
	talk(t, card, answer(card, ca.key)+"> 6300", held+"> 63CF")

	logIn(t, card, ca, physician)
	card.Reset()
	talk(t, card, held+"> 63CF", chooseRole(roleName)+"> 6A88")
}

func TestARoleHasOnlyItsIssuersFlags(t *testing.T) {
	card, narrow := trusting(t, layout.G21), root.issue("NARROWCA", layout.Flag(0, 18, 52), 2021, 2035)
	logIn(t, card, narrow, narrow.issue(roleName, layout.Flag(15, 18, 52), 2022, 2030))
	talk(t, card, holding(layout.Flag(18))+"> 9000", holding(layout.Flag(15))+"> 63CF", holding(layout.Flag(52))+"> 63CF")
}

func TestRolesOpenFiles(t *testing.T) {
	for _, g := range []layout.Generation{layout.G2, layout.G21} {
		talk(t, trusting(t, g), selectNFD, "00B09000 01 > 6982", "00D69000 01 AA > 6982", "800E9000 > 6982",
			selectDPE, "00B09B00 01 > 6982", "00D69B00 01 AA > 6982")
		talk(t, withRole(t, g, cvc.PhysicianFlags),
			selectNFD, "00B09000 01 > 00 9000", "00B02F2A 02 > 00 6282", "800E0000 > 6982", "800E9001 > 6982",
			"800E9000 > 9000", "00D60000 02 AABB > 9000", "00B09000 00 > AABB 9000",
			selectDPE, "00B09B00 01 > 00 9000", "00B006BC 02 > 00 6282", "800E9B00 > 9000", "00B09B00 00 > 6B00",
			"00D69800 01 31 > 9000", selectHCA, "00B08300 00 > AABB 9000")
		talk(t, withRole(t, g, cvc.DentistFlags), selectNFD, "00D69000 01 AA > 9000",
			selectDPE, "00B09B00 01 > 6982", rightHome, "00B09B00 01 > 00 9000", "00D69B00 01 AA > 6982")
		talk(t, withRole(t, g, layout.Flag(9, 10)), selectESIGN, "00B08900 00 > 01 9000", "00B08A00 00 > 6982",
			"00200001"+pinBlock+"> 9000", "00B08A00 00 > 02 9000", selectHCA, "00B08300 00 > 6982")
	}
}

func TestASwitchedOnPINGuardsTheNFD(t *testing.T) {
	const write = "00D69000 01 AA"
	card := trusting(t, layout.G21)
	card = reloaded(t, card, func() {
		talk(t, card, "80200003 > 62D0", "80200004 > 62D0", "80200007 > 63C3", "80200008 > 6A88", selectNFD, "80200083 > 6A88",
			"00280007"+pinBlock+"> 6982", "00280103 > 6982", "00280003 08 26654321FFFFFFFF > 63C2", "80200001 > 63C2",
			"00280003"+pinBlock+"> 9000")
	})
	logIn(t, card, ca, ca.issue(roleName, layout.Flag(15), 2022, 2030))
	talk(t, card, "80200003 > 63C3", "80200004 > 62D0", selectNFD, write+"> 6982", "00200001"+pinBlock+"> 9000", write+"> 6982",
		"00200003"+pinBlock+"> 9000", selectMF, selectNFD, write+"> 9000",
		"00200003 08 26654321FFFFFFFF > 63C2", write+"> 6982", "00260003"+pinBlock+"> 9000", write+"> 9000")
}

func TestAG2PINBelongsToItsFolder(t *testing.T) {
	talk(t, withRole(t, layout.G2, layout.Flag(17)), "80200087 > 6A88", selectNFD, "80200007 > 6A88", "80200088 > 6A88",
		"80200083 > 62D0", "00B09000 01 > 6982", "00200087"+pinBlock+"> 9000", selectNFD, "00B09000 01 > 00 9000",
		selectDPE, "80200084 > 62D0", "80200088 > 63C3", selectNFD, "80200087 > 63C3", "00B09000 01 > 6982")
}

func TestAChangedPINIsKept(t *testing.T) {
	card := newCard(t, nil)
	card = reloaded(t, card, func() {
		talk(t, card, "00240002 10 26123456FFFFFFFF 2554321FFFFFFFFF > 6985", "00240002 10 26123456FFFFFFFF 27654321FFFFFFFF > 6A80",
			"00240002 10 26123456FFFFFFFF 26654321FFFFFFFF > 9000")
	})
	talk(t, card, "00200001"+pinBlock+"> 63C2", "00200001 08 26654321FFFFFFFF > 9000")
}
