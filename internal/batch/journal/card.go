package journal

// Card is what a journal says about one ICCSN. It is zero if there is no entry.
type Card struct {
	Last Entry
	// LastWrite is the last entry of a write. An update changes only the VSD and
	// the lock, so it does not make up for what that left undone.
	LastWrite Entry
	// Exists is true once a card has reported the ICCSN as its own.
	Exists bool
	// Reserved is true if the ICCSN was set aside for a blank card, and not released.
	Reserved bool
	// OtherData is true once an entry has said so: there may be two chips, whatever follows.
	OtherData bool
}

func (c Card) after(e Entry) Card {
	c.Last, c.Exists = e, c.Exists || e.Result != Reserved && e.Result != Released
	c.Reserved = e.Result == Reserved || c.Reserved && e.Result != Released
	c.OtherData = c.OtherData || e.OtherData
	if e.Action == Write {
		c.LastWrite = e
	}
	return c
}

// Finished reports whether the card was last seen with the VSD of its record.
func (c Card) Finished() bool { return c.Last.Action != Restore && c.Last.finished() }

func (e Entry) finished() bool { return e.Result == Done || e.Result == Incomplete }

// InDoubt reports whether the ICCSN was reserved for a blank card, and no card has reported it since.
func (c Card) InDoubt() bool { return !c.Exists && c.Reserved }

// Free reports whether a blank card may get the ICCSN.
func (c Card) Free() bool { return !c.Exists && !c.InDoubt() }
