package tkpers_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Build a card from values, write it with its emergency data, read it and verify it.
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "tkpers")
	check(err)
	defer os.RemoveAll(dir) //nolint:errcheck // a temporary folder
	pki := filepath.Join(dir, "pki")

	batch, _, err := tkpers.Build(ctx, tkpers.Order{
		IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11", PKI: pki,
		Rows: []tkpers.Row{{NFD: "auto", VSD: vsd.Data{
			Vorname: "Erika", Nachname: "Mustermann", Geburtsdatum: "19640812", Geschlecht: "W",
			PLZ: "10115", Ort: "Berlin", Beginn: "20200101", Versichertenart: "1", WOP: "72",
		}}},
	}, filepath.Join(dir, "batch"))
	check(err)

	// Any apdu.Transport can stand in for this card, such as one of package pcsc.
	card, err := batch.Unwritten(batch.Cards[0].ICCSN)
	check(err)
	written, err := tkpers.Write(ctx, card, batch, tkpers.WriteOptions{PKI: pki})
	check(err)
	fmt.Println(written.ICCSN, written.Files)

	content, err := tkpers.Read(ctx, card, tkpers.ReadOptions{PKI: pki})
	check(err)
	fmt.Println(content.VSD.FullName(), content.VSD.KVNR, "NFD:", strings.Contains(content.NFD, "Mustermann"))

	report, err := tkpers.Verify(ctx, card, tkpers.VerifyOptions{Batch: batch, PKI: pki, PIN: true})
	check(err)
	fmt.Println(len(report.Failed()), "rules fail")
	// Output:
	// 80276881230000000001 [EF.PD EF.VD EF.GVD EF.StatusVD EF.NFD EF.StatusNFD]
	// Erika Mustermann X110001005 NFD: true
	// 0 rules fail
}

// An order with faults builds nothing, and its error has each of them as a value.
func ExampleBuild() {
	dir, err := os.MkdirTemp("", "tkpers")
	check(err)
	defer os.RemoveAll(dir) //nolint:errcheck // a temporary folder
	path := filepath.Join(dir, "order.csv")
	check(os.WriteFile(path, []byte("Vorname;Nachname;Geburtsdatum;Geschlecht;PLZ;Ort;Beginn;Versichertenart;WOP\n"+
		"Erika;Mustermann;31.02.1964;W;10115;Berlin;01.01.2020;1;72\n"), 0o600))

	order := tkpers.Order{Path: path, IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11"}
	_, _, err = tkpers.Build(context.Background(), order, filepath.Join(dir, "batch"))
	if refused, ok := errors.AsType[*tkpers.OrderError](err); ok {
		for _, fault := range refused.Faults {
			fmt.Println("row", fault.Row, fault.Column, fault.Value)
		}
	}
	// Output: row 2 Geburtsdatum 31.02.1964
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
