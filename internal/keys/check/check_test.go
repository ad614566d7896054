package check

import (
	"encoding/csv"
	"iter"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/vectors"
)

// published returns the specification's values of a variant, eight a card.
func published(variant kdf.Variant) (entries []keys.Entry) {
	for _, v := range vectors.Published() {
		if v.Variant == variant {
			entries = append(entries, keys.Entry{Card: v.ICCSN, Name: v.Key, Digits: keys.Digits(v.Value)})
		}
	}
	return entries
}

func all[T any](t *testing.T, items iter.Seq2[T, error]) (list []T) {
	t.Helper()
	for item, err := range items {
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, item)
	}
	return list
}

func check(t *testing.T, entries []keys.Entry) Result {
	t.Helper()
	r, err := Check(t.Context(), report.Each(entries), keys.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEachMismatchIsExplained(t *testing.T) {
	right := published(kdf.Gematik)
	first := right[0].Digits
	for _, c := range []struct {
		digits, says string
		causes       []Cause
	}{
		{"3F7F5C35AC779F8FAA14550C6526A1E1", "another variant, gd", []Cause{OtherVariant}},
		{"4830209CD38BA94751DAEBF5079DD4EF", "another variant, gd-mk128", []Cause{OtherVariant}},
		{right[1].Digits, "ENC and MAC swapped: this is SK.CMS.AES128.MAC", []Cause{UsesSwapped}},
		{right[4].Digits, "CMS and VSD swapped: this is SK.VSD.AES128.ENC", []Cause{ServicesSwapped}},
		{right[5].Digits, "this is SK.VSD.AES128.MAC", []Cause{UsesSwapped, ServicesSwapped}},
		{right[2].Digits, "this is SK.CMS.AES256.ENC", []Cause{LengthsSwapped}},
		{right[8].Digits, "another row's ICCSN, 80276881031971421010", []Cause{OtherCard}},
		{right[9].Digits, "this is SK.CMS.AES128.MAC", []Cause{OtherCard, UsesSwapped}},
		{"0" + first[1:], "1 mistyped digit, at position 1", []Cause{Mistyped}},
		{"5169" + first[4:], "mistyped digits", []Cause{Mistyped}},
		{first[:3] + "O" + first[4:31] + "0", "2 mistyped digits, at position 4, 32", []Cause{Mistyped}},
		{first[:9] + first[10:], "from position 10: the value has 31 digits, not 32", []Cause{Mistyped}},
		{first[:16] + strings.Repeat("1", 16), "no match", []Cause{Unknown}},
		{first[:16], "the value has 16 digits, not 32", []Cause{Malformed}},
		{"ÄBC", "character 1, 'Ä', is not a hexadecimal digit", []Cause{Malformed}},
	} {
		entries := slices.Clone(right)
		entries[0].Digits = c.digits
		wrong := all(t, check(t, entries).Mismatches())
		if len(wrong) != 1 || !slices.Equal(wrong[0].Causes, c.causes) || !strings.Contains(wrong[0].Explanation.String(), c.says) {
			t.Errorf("%s: got %+v, want %v and %q", c.digits, wrong, c.causes, c.says)
		}
	}
}

func TestICCSNHashedAsText(t *testing.T) {
	const (
		number = "80276883110761400005"
		tail   = "0102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F"
	)
	card, _ := iccsn.Parse(number)
	for _, c := range []struct {
		variant         kdf.Variant
		name            kdf.Name
		message, master string
	}{
		{kdf.Gematik, kdf.VSD256.MAC(), number + "SK.VSD.AES256.MAC", "00" + tail},
		{kdf.GD, kdf.VSD128.ENC(), number, "03" + tail},
		{kdf.GDMK128, kdf.CMS128.MAC(), number, "02" + tail[:30]},
	} {
		hash := testenv.Run(t, []byte(c.message), "openssl", "dgst", "-sha256", "-binary")
		key := testenv.Run(t, hash, "openssl", "enc", "-aes-"+strconv.Itoa(4*len(c.master))+"-ecb", "-nopad", "-K", c.master)
		r := check(t, []keys.Entry{{Card: card, Name: c.name, Digits: keys.Digits(key[:c.name.Pair().Size()])}})
		if f := all(t, r.Findings())[0]; f.Variant != c.variant || !slices.Equal(f.Causes, []Cause{HashedAsText}) {
			t.Errorf("%v: got %+v", c.variant, f)
		}
	}
}

func TestICCSNHashedAsTextUnderOwnMasters(t *testing.T) {
	const number = "80276883110761400005"
	master := strings.Repeat("5A", 32)
	masters, err := keys.ParseMasters("MK = "+master, "a test")
	if err != nil {
		t.Fatal(err)
	}
	card, _ := iccsn.Parse(number)
	hash := testenv.Run(t, []byte(number), "openssl", "dgst", "-sha256", "-binary")
	key := testenv.Run(t, hash, "openssl", "enc", "-aes-256-ecb", "-nopad", "-K", master)
	entries := []keys.Entry{{Card: card, Name: kdf.CMS256.ENC(), Digits: keys.Digits(key)}}
	r, err := Check(t.Context(), report.Each(entries), keys.Options{Masters: masters})
	if err != nil || all(t, r.Findings())[0].Variant != kdf.GD || !slices.Equal(all(t, r.Findings())[0].Causes, []Cause{HashedAsText}) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAListWithNoRightKeyStillFindsItsVariant(t *testing.T) {
	entries := published(kdf.Atos)
	for i := range entries {
		entries[i].Name ^= 1
	}
	r := check(t, entries)
	if !slices.Equal(r.Variants, []kdf.Variant{kdf.Atos}) || !slices.Equal(all(t, r.Findings())[7].Causes, []Cause{UsesSwapped}) {
		t.Errorf("got %+v", r)
	}
}

// The scan of the specification has real misreadings, whose number the reference data state.
func TestTheScannedValuesAreMistyped(t *testing.T) {
	text, err := os.ReadFile(testenv.Refdata(t, "kdf-published.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatal(len(rows), err)
	}
	for _, row := range rows[1:] {
		source := table.Source{Path: "-"}
		source.Stdin = strings.NewReader("iccsn = " + row[1] + "\n" + row[2] + " =\n" + row[4])
		contents, err := keys.Read(t.Context(), source)
		if err != nil {
			t.Fatal(row, err)
		}
		f := all(t, check(t, all(t, contents.Entries(t.Context()))).Findings())[0]
		if f.Variant.String() != row[0] || f.Agrees != (row[5] == "0") || !f.Agrees && !strings.HasPrefix(f.Explanation.String(), row[5]+" mistyped") {
			t.Errorf("%v: got %+v", row, f)
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	entries := slices.Repeat(published(kdf.Gematik), 1000)
	for b.Loop() {
		if _, err := Check(b.Context(), report.Each(entries), keys.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// Such a list is not held in memory. Its first key belongs to its last card.
func TestALongListIsReadAgain(t *testing.T) {
	const cards = 13_000
	deriver := kdf.New(kdf.Atos)
	var rows []byte
	var card iccsn.ICCSN
	for serial := range uint64(cards) {
		card, _ = iccsn.New("88123", serial+1)
		derived := deriver.Derive(card)
		rows = keys.AppendCSV(rows, card, &derived)
	}
	last := deriver.Derive(card)
	copy(rows[len(card.String()+","):], keys.Digits(last.Get(kdf.CMS128.ENC())))
	source := table.Source{Path: "-"}
	source.Stdin = strings.NewReader(keys.CSVHeader() + string(rows))
	contents, err := keys.Read(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	defer contents.Close()
	r, err := Check(t.Context(), contents.Entries(t.Context()), keys.Options{})
	if err != nil || r.Right != 8*cards-1 || r.Wrong != 1 {
		t.Fatalf("got %v, %v, want one wrong key", r.Summary(), err)
	}
	if wrong := all(t, r.Mismatches()); len(wrong) != 1 || !strings.Contains(wrong[0].Explanation.String(), card.String()) {
		t.Errorf("got %+v, want one that names %v", wrong, card)
	}
}
