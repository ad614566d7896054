package ready

import (
	"crypto/sha3"
	"encoding/binary"
	"strings"
)

// dice give numbers that follow from a seed. They are read from SHAKE128, which
// unlike math/rand is the same in every version of Go.
type dice struct{ stream *sha3.SHAKE }

func newDice(seed ...string) dice {
	stream := sha3.NewSHAKE128()
	_, _ = stream.Write([]byte(strings.Join(seed, "\x00"))) // never fails
	return dice{stream}
}

// between returns a number from low to high, both included.
func (d dice) between(low, high int) int {
	var b [4]byte
	_, _ = d.stream.Read(b[:]) // never fails
	return low + int(binary.BigEndian.Uint32(b[:])>>1)%(high-low+1)
}

// oneIn is true once in n throws.
func (d dice) oneIn(n int) bool { return d.between(1, n) == 1 }

func pick[T any](d dice, items ...T) T { return items[d.between(0, len(items)-1)] }

// pickSome returns n different items, or all if there are fewer. It reorders items.
func pickSome[T any](d dice, n int, items []T) []T {
	n = min(n, len(items))
	for i := range n {
		j := d.between(i, len(items)-1)
		items[i], items[j] = items[j], items[i]
	}
	return items[:n]
}

// inventPZN returns a drug's PZN, with a right check digit and far above the numbers that are assigned.
func inventPZN(drug string) int {
	d := newDice(drug)
	for {
		number, sum := 9, 9
		for weight := 2; weight <= 7; weight++ {
			digit := d.between(0, 9)
			number, sum = number*10+digit, sum+weight*digit
		}
		if check := sum % 11; check < 10 {
			return number*10 + check
		}
	}
}
