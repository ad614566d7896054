package cvc

import (
	"slices"
	"time"
)

// Roots are the certificates of root keys: those that a root has signed for
// itself, and the cross certificates that it has signed for another.
type Roots []*Certificate

// A Path is cross certificates in the order of their import. It is never empty.
type Path []*Certificate

// From names the root that a card must know to follow the path.
func (p Path) From() Name { return p[0].Issuer }

// Latest returns the link that starts last. The path moves a card's date to its start.
func (p Path) Latest() *Certificate {
	return slices.MaxFunc(p, func(a, b *Certificate) int { return a.NotBefore.Compare(b.NotBefore) })
}

// Until returns the certificates that do not start after t.
func (r Roots) Until(t time.Time) Roots {
	return slices.DeleteFunc(slices.Clone(r), func(c *Certificate) bool { return c.NotBefore.After(t) })
}

// PathsTo returns the paths that lead to the root of a CA, the shortest first.
// Each link's key has signed the next, and the last one's has signed ca. The
// first link's own signature is left to [Roots.Confirm], since it depends on the card.
func (r Roots) PathsTo(ca *Certificate) []Path {
	var paths []Path
	used := map[*Certificate]bool{}
	for queue := []Path{{ca}}; len(queue) > 0; queue = queue[1:] {
		rest := queue[0]
		for _, link := range r {
			if used[link] || rest.passes(link.Issuer) || !link.vouchesFor(rest[0]) {
				continue
			}
			used[link] = true
			longer := slices.Concat(Path{link}, rest)
			queue = append(queue, longer)
			paths = append(paths, longer[:len(rest):len(rest)])
		}
	}
	return paths
}

// passes reports whether a root has issued one of the links.
func (p Path) passes(root Name) bool {
	return slices.ContainsFunc(p, func(c *Certificate) bool { return c.Issuer == root })
}

// vouchesFor reports whether c is a root's, and a card that holds its key takes next.
func (c *Certificate) vouchesFor(next *Certificate) bool {
	_, err := next.Import(c.Key, time.Time{})
	return c.IsRoot() && err == nil
}

// Confirm reports whether link is signed by the root that it names. That root's
// key is known from r, or from sibling, another certificate that it has issued.
// Sibling may be nil.
func (r Roots) Confirm(link, sibling *Certificate) bool {
	if sibling != nil && sibling.sharesSigner(link) {
		return true
	}
	return slices.ContainsFunc(r, func(root *Certificate) bool { return root.vouchesFor(link) })
}
