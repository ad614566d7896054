// Package vectors holds the example keys that gemSpec_TK_FD 1.0.0 publishes,
// and checks package kdf against them. There are 40 for variant 1, 8 for
// variant 2 and none for variant 3.
package vectors

import (
	"bytes"
	_ "embed" // for published.tsv
	"encoding/csv"
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
)

//go:embed published.tsv
var published string

// A Vector states what one key of one card is under the test master keys.
type Vector struct {
	Variant kdf.Variant
	ICCSN   iccsn.ICCSN
	Key     kdf.Name
	Value   []byte
}

// Published returns the published vectors in the specification's order.
func Published() []Vector {
	vectors, err := parse(published)
	if err != nil {
		panic("vectors: published.tsv: " + err.Error())
	}
	return vectors
}

// Cards returns the specification's example ICCSNs, for which an issuer
// declares its keys (gemSpec_TK_FD 4.1).
func Cards() []iccsn.ICCSN {
	var cards []iccsn.ICCSN
	for _, v := range Published() {
		cards = append(cards, v.ICCSN)
	}
	return slices.Compact(cards)
}

func parse(table string) ([]Vector, error) {
	reader := csv.NewReader(strings.NewReader(table))
	reader.Comma, reader.Comment, reader.FieldsPerRecord = '\t', '#', 4
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	var vectors []Vector
	for _, row := range rows[1:] {
		variant, errVariant := kdf.ParseVariant(row[0])
		card, errCard := iccsn.Parse(row[1])
		key, errKey := kdf.ParseName(row[2])
		value, errValue := hex.DecodeString(row[3])
		if err := errors.Join(errVariant, errCard, errKey, errValue); err != nil {
			return nil, err
		}
		vectors = append(vectors, Vector{variant, card, key, value})
	}
	return vectors, nil
}

// A Result is a vector beside what package kdf derives for it.
type Result struct {
	Vector
	Derived []byte
}

// OK reports whether the derived key is the stated one.
func (r Result) OK() bool { return bytes.Equal(r.Derived, r.Value) }

// Check derives the key of each vector. Check(Published()) is the self-test.
func Check(vectors []Vector) []Result {
	results := make([]Result, len(vectors))
	for i, v := range vectors {
		keys := kdf.New(v.Variant).Derive(v.ICCSN)
		results[i] = Result{v, keys.Get(v.Key)}
	}
	return results
}
