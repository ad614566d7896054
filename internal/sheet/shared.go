package sheet

// blockLength is how many shared strings share one allocation.
const blockLength = 64

// sharedStrings holds the texts that cells refer to by number. Joined in blocks,
// a million rows' worth take little more memory than their bytes.
type sharedStrings struct {
	blocks []string
	ends   []uint32 // of each text within its block
	size   int      // of the texts and their ends
}

// read reads an <sst>.
func (l *sharedStrings) read(s *scanner) error {
	var block, text []byte
	err := s.each("si", func() (err error) {
		if text, err = appendRichText(text[:0], s); err != nil {
			return err
		}
		l.size += len(text) + 4
		if l.size > maxSharedStrings {
			return pastLimit("more than %s of different texts", byteSize(maxSharedStrings))
		}
		block = append(block, text...)
		l.ends = append(l.ends, uint32(len(block)))
		if len(l.ends)%blockLength == 0 {
			l.blocks, block = append(l.blocks, string(block)), block[:0]
		}
		return nil
	})
	l.blocks = append(l.blocks, string(block))
	return err
}

func (l *sharedStrings) at(index []byte) (string, error) {
	i, err := parseIndex(index, len(l.ends), "shared string")
	if err != nil {
		return "", err
	}
	var start uint32
	if i%blockLength != 0 {
		start = l.ends[i-1]
	}
	return l.blocks[i/blockLength][start:l.ends[i]], nil
}
