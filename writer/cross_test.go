package writer_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/virtual"
)

type crossRole struct {
	keyRole
	roots cvc.Roots
}

func (r crossRole) Roots() cvc.Roots { return r.roots }

// cross returns r's certificate for another root.
func (r root) cross(other root, from time.Time) *cvc.Certificate {
	t := cvc.Template{Name: other.name, Public: &other.key.PublicKey, Flags: cvc.RootFlags, NotBefore: from, NotAfter: nextYear}
	return must(cvc.Issue(t, r.name, r.key))
}

// withCA adds the CA certificate by which a card names its root.
func withCA(card layout.Card) layout.Card {
	return with(card, layout.CVCA, must(cvc.ParseContent(physician.chain[0].Content)).Raw)
}

// imports authenticates a role, and counts the certificates that the card gets.
func imports(card *virtual.Card, role writer.Role) (count int, err error) {
	card.Reset()
	err = must(writer.Open(transportFunc(func(command []byte) ([]byte, error) {
		if bytes.HasPrefix(command, []byte{0x00, 0x2A}) {
			count++
		}
		return card.Transmit(command)
	}))).AuthenticateRole(role)
	return count, err
}

func TestCrossCertificates(t *testing.T) {
	a, b, c := ourRoot, newRoot(2), newRoot(3)
	role, later := c.role(cvc.PhysicianFlags, lastYear), time.Now().AddDate(0, 0, 2)
	ab, bc, ac := a.cross(b, lastYear), b.cross(c, lastYear), a.cross(c, lastYear)

	ended := c.role(cvc.PhysicianFlags, lastYear)
	own := must(cvc.ParseContent(ended.chain[1].Content))
	ended.chain[1].Content = must(cvc.Issue(cvc.Template{Name: own.Name, Public: own.Public, NotBefore: lastYear, NotAfter: lastYear}, own.Issuer, c.key)).Content

	zeroSigned := bytes.Clone(ac.Raw)
	clear(zeroSigned[len(zeroSigned)-cvc.SignatureSize:])

	testCard := withCA(oldContent(false))
	realCard := with(testCard, layout.GDO, []byte{0x5A, 0x0A, 0x80, 0x27, 0x60, 0x01, 0x23, 0, 0, 0, 0, 1})
	for _, test := range []struct {
		name    string
		card    layout.Card
		role    crossRole
		imports int
		refusal string
	}{
		{"the same root", testCard, crossRole{physician, cvc.Roots{ab, b.cross(a, lastYear)}}, 2, ""},
		{"two steps", testCard, crossRole{role, cvc.Roots{c.cross(b, lastYear), bc, b.cross(a, lastYear), ab}}, 4, ""},
		{"the shortest path", testCard, crossRole{role, cvc.Roots{ab, bc, ac}}, 3, ""},
		{"round a future link", testCard, crossRole{role, cvc.Roots{a.cross(c, later), ab, bc}}, 4, ""},
		{"round a link with another key", testCard, crossRole{role, cvc.Roots{newRoot(1).cross(c, lastYear), ab, bc}}, 4, ""},
		{"no CA on the card, but the root in the list", oldContent(false), crossRole{role, cvc.Roots{a.cross(a, lastYear), ac}}, 3, ""},
		{"neither of them", oldContent(false), crossRole{role, cvc.Roots{ac}}, 0, "that root's own certificate"},
		{"no certificates", testCard, crossRole{role, nil}, 0, "its own is " + a.name.String() + ", and the role's is " + c.name.String()},
		{"the wrong direction", testCard, crossRole{role, cvc.Roots{c.cross(a, lastYear)}}, 0, "no valid cross certificates"},
		{"a wrong first link", testCard, crossRole{role, cvc.Roots{newRoot(1).cross(b, lastYear), bc}}, 0, "no known key"},
		{"a signature of zeros", testCard, crossRole{role, cvc.Roots{must(cvc.Parse(zeroSigned))}}, 0, "no known key"},
		{"a wrong second link", testCard, crossRole{role, cvc.Roots{ab, newRoot(2).cross(c, lastYear)}}, 0, "no valid cross certificates"},
		{"another key of the role's root", testCard, crossRole{role, cvc.Roots{a.cross(newRoot(3), lastYear)}}, 0, "no valid cross certificates"},
		{"a future link", testCard, crossRole{role, cvc.Roots{ab, b.cross(c, later)}}, 0, "dated in the future"},
		{"a link after the role's end", testCard, crossRole{ended, cvc.Roots{a.cross(c, time.Now())}}, 0, "past the role's end"},
		{"not a test card", realCard, crossRole{role, cvc.Roots{ac}}, 0, "only test cards"},
	} {
		t.Run(test.name, func(t *testing.T) {
			got, err := imports(trusting(test.card), test.role)
			if got != test.imports {
				t.Errorf("got %d imports, want %d", got, test.imports)
			}
			if test.refusal == "" && err != nil {
				t.Errorf("got %v, want the role accepted", err)
			}
			if test.refusal != "" && (!errors.Is(err, writer.ErrOtherRoot) || !strings.Contains(err.Error(), test.refusal)) {
				t.Errorf("got %v, want %q", err, test.refusal)
			}
		})
	}

	t.Run("a root of an earlier import", func(t *testing.T) {
		card := trusting(testCard)
		must(imports(card, crossRole{b.role(cvc.PhysicianFlags, lastYear), cvc.Roots{ab}}))
		if got, err := imports(card, crossRole{role, cvc.Roots{ab, bc}}); got != 3 || err != nil {
			t.Errorf("got %d imports and %v, want 3", got, err)
		}
	})
}
