package prescription

import "slices"

// Defragment returns the writes that join the free space, as far as that is safe.
//
// A move copies a block to free space, and then changes all its pointers with one
// write. A block that is longer than the gap below it makes a detour through another
// gap. If there is none, it stays, and so the free space may remain in pieces.
func (f Files) Defragment() ([]Write, error) {
	s, err := f.space()
	if err != nil {
		return nil, err
	}
	moves, _ := s.defragment()
	container := slices.Clone(f.Container)
	var writes []Write
	for _, m := range moves {
		writes = append(writes, updateBinary(m.to.Start, m.from.in(container)))
		copy(m.to.in(container), m.from.in(container))

		moved := s.after(m)
		var changed []int
		for i, p := range moved {
			if p != s[i] {
				changed = append(changed, pointerOffset(i+1))
				copy(container[pointerOffset(i+1):], p.bytes())
			}
		}
		writes = append(writes, updateBinary(changed[0], container[changed[0]:slices.Max(changed)+pointerSize]))
		s = moved
	}
	return writes, nil
}

type move struct{ from, to Block }

func (s space) after(m move) space {
	for i := range s {
		for _, b := range []*Block{&s[i].data, &s[i].certificate} {
			if *b == m.from {
				*b = m.to
			}
		}
	}
	return s
}

// defragment lowers blocks while it can, and keeps the moves up to the last point
// at which the largest gap was at its largest: the rest would only split that gap.
func (s space) defragment() (kept []move, best space) {
	best = s
	var moves []move
	for step := s.lower(); step != nil; step = s.lower() {
		for _, m := range step {
			s = s.after(m)
		}
		moves = append(moves, step...)
		if s.room().Largest >= best.room().Largest {
			kept, best = moves, s
		}
	}
	return kept, best
}

// lower returns the moves that bring a block to the start of the lowest gap that can take one.
func (s space) lower() []move {
	blocks, gaps := s.blocks(), s.gaps()
	for _, gap := range gaps {
		for _, b := range blocks {
			to := blockAt(gap.Start, b.Len())
			switch {
			case b.Start < gap.Start:
			case b.Len() <= gap.Len():
				return []move{{b, to}}
			case b.Start == gap.End+1:
				if detour, ok := place(gaps, b.Len()); ok {
					return []move{{b, detour[0]}, {detour[0], to}}
				}
			}
		}
	}
	return nil
}
