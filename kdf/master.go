package kdf

// masterSize returns the length of the master key from which v derives the named key.
func (v Variant) masterSize(name Name) int {
	if v == Atos || v == GDMK128 {
		return name.Pair().Size()
	}
	return maxKeySize
}

// testMaster returns the published master key from which v derives the named
// key (gemSpec_TK_FD 4.2.1). All count up from 00; those of variants 2 and 3
// differ in their first byte.
func (v Variant) testMaster(name Name) []byte {
	key := make([]byte, v.masterSize(name))
	for i := range key {
		key[i] = byte(i)
	}
	if v != Gematik {
		key[0] = 1
		if name == name.Pair().MAC() {
			key[0]++
		}
		if name.Pair().Service() == VSD {
			key[0] += 2
		}
	}
	return key
}
