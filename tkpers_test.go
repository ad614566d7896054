package tkpers_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func order(row tkpers.Row) tkpers.Order {
	row.VSD = vsd.Data{
		Vorname: "Erika", Nachname: "Mustermann", Geburtsdatum: "19640812", Geschlecht: "W",
		Strasse: "Heidestraße", Hausnummer: "17", PLZ: "10115", Ort: "Berlin", Beginn: "20200101", Versichertenart: "1", WOP: "72",
	}
	return tkpers.Order{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "A0106", Rows: []tkpers.Row{row}}
}

// build returns a batch of one card, and that card unwritten.
func build(t *testing.T, o tkpers.Order) (*tkpers.Batch, apdu.Transport) {
	t.Helper()
	b, _, err := tkpers.Build(t.Context(), o, filepath.Join(t.TempDir(), "batch"))
	if err != nil {
		t.Fatal(err)
	}
	return b, must(b.Unwritten(b.Cards[0].ICCSN))
}

type pulledCard struct{}

func (pulledCard) Transmit([]byte) ([]byte, error) { return nil, io.ErrUnexpectedEOF }

func TestWriteFailsUnlessTheCardIsFinished(t *testing.T) {
	masters := filepath.Join(t.TempDir(), "masters.txt")
	if err := os.WriteFile(masters, []byte("MK = "+strings.Repeat("AB", 32)), 0o600); err != nil {
		t.Fatal(err)
	}
	own := order(tkpers.Row{})
	own.MasterKeys = masters
	ownBatch, otherKeys := build(t, own)
	b, card := build(t, order(tkpers.Row{NFD: "auto"}))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()

	for name, c := range map[string]struct {
		ctx  context.Context
		card apdu.Transport
		want error
	}{
		"an NFD without a PKI": {t.Context(), card, tkpers.ErrIncomplete},
		"other keys":           {t.Context(), otherKeys, writer.ErrKeys},
		"a pulled card":        {t.Context(), pulledCard{}, io.ErrUnexpectedEOF},
		"a cancelled context":  {cancelled, card, context.Canceled},
	} {
		if _, err := tkpers.Write(c.ctx, c.card, b, tkpers.WriteOptions{}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	if _, err := tkpers.Write(t.Context(), otherKeys, ownBatch, tkpers.WriteOptions{Keys: tkpers.Keys{MasterKeys: masters}}); err != nil {
		t.Errorf("own master keys: got %v, want a finished card", err)
	}
}

func TestUpdateChangesWhatTheCategorySays(t *testing.T) {
	b, card := build(t, order(tkpers.Row{Category: "012"}))
	read := func(o tkpers.WriteOptions) vsd.Data {
		must(tkpers.Write(t.Context(), card, b, o))
		return must(tkpers.Read(t.Context(), card, tkpers.ReadOptions{PIN: "123456"})).VSD
	}
	before, after := read(tkpers.WriteOptions{}), read(tkpers.WriteOptions{Update: true})
	if before == after || before.KVNR != string(b.Cards[0].KVNR) {
		t.Errorf("got %+v before the update and %+v after it, want two states of %s", before, after, b.Cards[0].KVNR)
	}
}

func TestVerifyFailsACardThatDiffersFromItsRecord(t *testing.T) {
	built, unwritten := build(t, order(tkpers.Row{}))
	b := must(tkpers.Open(built.Dir()))
	for name, c := range map[string]struct {
		card  apdu.Transport
		fails bool
	}{"unwritten": {unwritten, true}, "as built": {must(b.Virtual(b.Cards[0].ICCSN)), false}} {
		failed := must(tkpers.Verify(t.Context(), c.card, tkpers.VerifyOptions{Batch: b})).Failed()
		if len(failed) > 0 != c.fails {
			t.Errorf("%s: got the fails %v, want any: %t", name, failed, c.fails)
		}
	}
}

func TestAMissingSettingIsNamedByItsField(t *testing.T) {
	o := order(tkpers.Row{})
	o.IssuerID = ""
	_, _, err := tkpers.Build(t.Context(), o, filepath.Join(t.TempDir(), "batch"))
	refused, ok := errors.AsType[*tkpers.OrderError](err)
	if !ok || refused.Faults[0].Column != "IssuerID" {
		t.Errorf("got %v, want a fault in IssuerID", err)
	}
}

func TestANilCardReachesNoReader(t *testing.T) {
	b, _ := build(t, order(tkpers.Row{}))
	_, errWrite := tkpers.Write(t.Context(), nil, b, tkpers.WriteOptions{})
	_, errRead := tkpers.Read(t.Context(), nil, tkpers.ReadOptions{})
	_, errVerify := tkpers.Verify(t.Context(), nil, tkpers.VerifyOptions{})
	for _, err := range []error{errWrite, errRead, errVerify} {
		if err == nil || err.Error() != "the card is nil" {
			t.Errorf("got %v, want the refusal of a nil card", err)
		}
	}
}

func TestAContactlessCardNeverGetsThePINAsItsCAN(t *testing.T) {
	const can = "123456" // as the PIN
	b, _ := build(t, order(tkpers.Row{CAN: can}))
	card := must(b.Unwritten(b.Cards[0].ICCSN))
	card.SetContactless(true)
	if _, err := tkpers.Read(t.Context(), card, tkpers.ReadOptions{PIN: can}); !errors.Is(err, writer.ErrContactless) {
		t.Errorf("Read without a CAN: got %v, want %v", err, writer.ErrContactless)
	}
	if _, err := tkpers.Write(t.Context(), card, b, tkpers.WriteOptions{CAN: "654321"}); !errors.Is(err, writer.ErrWrongCAN) {
		t.Errorf("Write with another CAN: got %v, want %v", err, writer.ErrWrongCAN)
	}
	must(tkpers.Write(t.Context(), card, b, tkpers.WriteOptions{}))
	if got := must(tkpers.Read(t.Context(), card, tkpers.ReadOptions{CAN: can})).VSD.Vorname; got != "Erika" {
		t.Errorf("Read: got %q, want Erika", got)
	}
	if failed := must(tkpers.Verify(t.Context(), card, tkpers.VerifyOptions{Batch: b})).Failed(); failed != nil {
		t.Errorf("Verify: got %v, want no fault", failed)
	}
}
