package script

import (
	"crypto/ecdsa"
	"crypto/rsa"
	"math/big"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Card is what placeholders stand for.
type Card struct {
	ICCSN iccsn.ICCSN
	KVNR  kvnr.KVNR
	CAN   string
	Files map[layout.Name]layout.File
	layout.Secrets
}

// A source gives a value of a card, and no bytes if the card has none.
type source func(*Card) ([]byte, error)

type placeholder struct {
	name string
	of   source
}

func (p placeholder) fill(f *filling) ([]byte, error) {
	data, err := p.of(f.card)
	switch {
	case err != nil:
		return nil, report.Errorf("{%s}: %w", p.name, err)
	case len(data) == 0:
		return nil, report.Msg("{%s} has no value", p.name).Advise("give the card one, or put the line between 'if {%s}' and 'end'", p.name)
	}
	return data, nil
}

// givesICCSN reports whether the value is, or holds, the card's number.
func (p placeholder) givesICCSN() bool {
	return p.name == "iccsn" || p.name == "iccsn.ascii" || p.name == string(layout.GDO)
}

func lookup(name string) (placeholder, error) {
	const examples = "use one such as {iccsn}, {pin}, {SK.VSD.AES128.ENC}, {EF.PD} or {PrK.CH.AUT.R2048}"
	p, ok := placeholders()[strings.ToLower(name)]
	switch {
	case ok:
		return p, nil
	case strings.Trim(name, "0123456789abcdefABCDEFxX") == "": // perhaps a key
		return p, report.Msg("hex bytes take no braces, which mark a placeholder").Advise(examples)
	}
	return p, report.Msg("{%s} is not a placeholder", name).Advise(examples)
}

// table has placeholders by their names in lower case.
type table map[string]placeholder

var placeholders = sync.OnceValue(func() table {
	t := table{}
	t.add("iccsn", func(c *Card) []byte { return c.ICCSN[:] })
	t.add("iccsn.ascii", func(c *Card) []byte { return []byte(c.ICCSN.String()) })
	t.add("kvnr", func(c *Card) []byte { return []byte(c.KVNR) })
	t.addDigits("pin", func(c *Card) string { return c.PIN })
	t.addDigits("puk", func(c *Card) string { return c.PUK })
	t.addDigits("can", func(c *Card) string { return c.CAN })
	for _, name := range kdf.Names() {
		t.add(name.String(), func(c *Card) []byte { return c.Keys.Get(name) })
	}
	for _, ef := range layout.Files(layout.G21) {
		if ef.Structure == layout.Transparent {
			t.add(string(ef.Name), func(c *Card) []byte { return c.Files[ef.Name].Data })
		}
	}
	for _, key := range layout.PrivateKeys(layout.G21) {
		t.addPrivateKey(key)
	}
	t.addAnchor("name", func(a *layout.TrustAnchor) []byte { return a.Name[:] })
	t.addAnchor("point", func(a *layout.TrustAnchor) []byte { return a.Point })
	t.addAnchor("flags", func(a *layout.TrustAnchor) []byte { return cvc.EncodeFlags(a.Flags) })
	t.addSource("anchor.expires", func(c *Card) ([]byte, error) {
		if c.TrustAnchor == nil {
			return nil, nil
		}
		return cvc.EncodeDate(c.TrustAnchor.Expires)
	})
	return t
})

// addSource adds a placeholder, and the one for its size.
func (t table) addSource(name string, of source) {
	t[strings.ToLower(name)] = placeholder{name, of}
	t[strings.ToLower(name)+".size"] = placeholder{name + ".size", func(c *Card) ([]byte, error) {
		data, err := of(c)
		if len(data) == 0 {
			return nil, err
		}
		return word(len(data)), nil
	}}
}

func (t table) add(name string, of func(*Card) []byte) {
	t.addSource(name, func(c *Card) ([]byte, error) { return of(c), nil })
}

func (t table) addDigits(name string, of func(*Card) string) {
	t.add(name+".ascii", func(c *Card) []byte { return []byte(of(c)) })
	t.addSource(name, func(c *Card) ([]byte, error) {
		if of(c) == "" {
			return nil, nil
		}
		return apdu.PINBlock(of(c))
	})
}

func (t table) addAnchor(field string, of func(*layout.TrustAnchor) []byte) {
	t.add("anchor."+field, func(c *Card) []byte {
		if c.TrustAnchor == nil {
			return nil
		}
		return of(c.TrustAnchor)
	})
}

func (t table) addPrivateKey(key layout.PrivateKey) {
	t.add(key.Name, func(c *Card) []byte { return c.PrivateKeys[key.Certificate] })
	if strings.HasSuffix(key.Name, string(cert.R2048)) {
		addComponents(t, key, rsaComponents)
	} else {
		addComponents(t, key, curveComponents)
	}
}

// A component is one number of a key.
type component[K any] struct {
	name string
	of   func(K) []byte
}

var rsaComponents = []component[*rsa.PrivateKey]{
	{"n", func(k *rsa.PrivateKey) []byte { return k.N.Bytes() }},
	{"e", func(k *rsa.PrivateKey) []byte { return big.NewInt(int64(k.E)).Bytes() }},
	{"d", func(k *rsa.PrivateKey) []byte { return padded(k.D, k.Size()) }},
	{"p", func(k *rsa.PrivateKey) []byte { return padded(k.Primes[0], k.Size()/2) }},
	{"q", func(k *rsa.PrivateKey) []byte { return padded(k.Primes[1], k.Size()/2) }},
	{"dp", func(k *rsa.PrivateKey) []byte { return padded(k.Precomputed.Dp, k.Size()/2) }},
	{"dq", func(k *rsa.PrivateKey) []byte { return padded(k.Precomputed.Dq, k.Size()/2) }},
	{"qinv", func(k *rsa.PrivateKey) []byte { return padded(k.Precomputed.Qinv, k.Size()/2) }},
}

var curveComponents = []component[*ecdsa.PrivateKey]{
	{"d", func(k *ecdsa.PrivateKey) []byte { return padded(k.D, cvc.SignatureSize/2) }}, //nolint:staticcheck // its successor knows the NIST curves only
	{"point", func(k *ecdsa.PrivateKey) []byte { return cvc.Point(&k.PublicKey) }},
}

// padded returns a number in at least size bytes.
func padded(n *big.Int, size int) []byte {
	return n.FillBytes(make([]byte, max(size, len(n.Bytes()))))
}

func addComponents[K any](t table, key layout.PrivateKey, components []component[K]) {
	for _, component := range components {
		t.addSource(key.Name+"."+component.name, func(c *Card) ([]byte, error) {
			der := c.PrivateKeys[key.Certificate]
			if der == nil {
				return nil, nil
			}
			parsed, err := cert.ParseKey(der)
			private, ok := parsed.(K)
			if err != nil || !ok {
				return nil, report.Errorf("the batch's %s is damaged", key.Name)
			}
			return component.of(private), nil
		})
	}
}
