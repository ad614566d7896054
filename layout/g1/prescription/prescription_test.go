package prescription_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1"
	"github.com/tkpers/tkpers/layout/g1/prescription"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// sized returns a prescription whose certificate depends only on its length.
func sized(data, certificate int) prescription.Prescription {
	return prescription.Prescription{
		Ticket:      g1.Ticket{Issued: "2008-03-18"},
		Data:        bytes.Repeat([]byte{0xDA}, data),
		Certificate: bytes.Repeat([]byte{0xCE}, certificate),
	}
}

// filled returns files to which the prescriptions were added, and from which the slots were then deleted.
func filled(t *testing.T, added []prescription.Prescription, deleted ...int) prescription.Files {
	t.Helper()
	f := prescription.New()
	for _, p := range added {
		_, writes, err := f.Add(p)
		if err != nil {
			t.Fatal(err)
		}
		f.Apply(writes...)
	}
	for _, slot := range deleted {
		writes, err := f.Delete(slot)
		if err != nil {
			t.Fatal(err)
		}
		f.Apply(writes...)
	}
	return f
}

// The bytes are worked out from Tables 7 and 8.
func TestBytesOfTheTables(t *testing.T) {
	ticket := g1.Ticket{
		Issued: "2008-03-18", Medication: "ASS", Practitioner: "Dr. Öz",
		Key: bytes.Repeat([]byte{0x11}, 32), ObjectID: bytes.Repeat([]byte{0x22}, 16),
		Schema: layout.VersionNumber{Major: 2}, Algorithm: g1.AES256,
	}
	record := unhex("20080318" + "415353" + strings.Repeat("00", 67) + "44722E20D67A" + strings.Repeat("00", 28) +
		strings.Repeat("11", 32) + "00" + strings.Repeat("22", 16) + "0020000000 00 02 00")
	binary := func(offset int, data string) prescription.Write {
		return prescription.Write{Command: prescription.UpdateBinary, Offset: offset, Data: unhex(data)}
	}
	update := func(slot int) prescription.Write {
		return prescription.Write{Command: prescription.UpdateRecord, Record: slot, Data: record}
	}
	f := prescription.New()
	expect := func(writes []prescription.Write, err error, want ...prescription.Write) {
		t.Helper()
		if err != nil || !reflect.DeepEqual(writes, want) {
			t.Fatalf("got %X, %v\nwant %X", writes, err, want)
		}
		f.Apply(writes...)
	}
	add := func(data, certificate string, want ...prescription.Write) {
		t.Helper()
		_, writes, err := f.Add(prescription.Prescription{Ticket: ticket, Data: unhex(data), Certificate: unhex(certificate)})
		expect(writes, err, want...)
	}

	add("A1A2", "C1", binary(64, "C1"), binary(65, "A1A2"), binary(0, "0041 0042 0040 0040"), update(1))
	add("B1", "E1E2E3E4", binary(67, "E1E2E3E4"), binary(71, "B1"), binary(8, "0047 0047 0043 0046"), update(2))
	add("D1D2", "E1E2E3E4", binary(72, "D1D2"), binary(16, "0048 0049 0043 0046"), update(3))
	writes, err := f.Delete(1)
	expect(writes, err, prescription.Write{Command: prescription.EraseRecord, Record: 1})

	// The gap has three bytes and the shared certificate four, so it makes a detour.
	writes, err = f.Defragment()
	expect(writes, err,
		binary(74, "E1E2E3E4"), binary(8, "0047 0047 004A 004D  0048 0049 004A 004D"),
		binary(64, "E1E2E3E4"), binary(8, "0047 0047 0040 0043  0048 0049 0040 0043"),
		binary(68, "B1"), binary(8, "0044 0044 0040 0043"),
		binary(69, "D1D2"), binary(16, "0045 0046 0040 0043"))

	if want := slices.Concat(make([]byte, 165), record, record, make([]byte, 5*165)); !bytes.Equal(f.Tickets, want) {
		t.Errorf("tickets %X", f.Tickets)
	}
	want := unhex("0041004200400040 0044004400400043 0045004600400043" + strings.Repeat("00", 40) + "E1E2E3E4 B1 D1D2")
	if len(f.Container) != 30000 || !bytes.HasPrefix(f.Container, want) {
		t.Errorf("container of %d bytes: %.80X", len(f.Container), f.Container)
	}
}

func TestFull(t *testing.T) {
	type list = []prescription.Prescription
	for _, c := range []struct {
		name  string
		files prescription.Files
		add   prescription.Prescription
		want  string // empty if it fits
	}{
		{"to the last byte", filled(t, nil), sized(29836, 100), ""},
		{"a byte more", filled(t, nil), sized(29837, 100), "even an empty container takes only 29936"},
		{"no slot", filled(t, slices.Repeat(list{sized(1, 1)}, 8)), sized(1, 1), "all 8 slots are taken"},
		{"no room", filled(t, list{sized(29000, 100)}), sized(837, 100), "needs 837 bytes, but 836 bytes are free"},
		{"in pieces", filled(t, list{sized(10000, 100), sized(10000, 100)}, 1), sized(15000, 100), "defragmenting would help"},
		{"immovable", filled(t, list{sized(5000, 100), sized(20000, 100)}, 1), sized(6000, 100), "cannot be moved safely"},
		{"certificate in the later gap", filled(t, list{sized(5000, 100), sized(24000, 100)}, 1), sized(5000, 800), ""},
	} {
		_, _, err := c.files.Add(c.add)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

func TestDamagedPointer(t *testing.T) {
	for pointer, want := range map[string]string{ // slot 1 has 0044 0047 0040 0043
		"0000 0000 0000 0000": "prescription of slot 2 (offsets 0 to 0) is not a block",
		"0050 004F 0040 0043": "is not a block",
		"0050 7530 0040 0043": "is not a block",
		"0044 0047 0040 0043": "overlaps the prescription of slot 1",
		"0050 0051 0040 0042": "overlaps the certificate of slot 1",
		"0050 0051 0051 0052": "overlaps the prescription of slot 2",
	} {
		f := filled(t, []prescription.Prescription{sized(4, 4), sized(4, 4)})
		copy(f.Container[8:], unhex(pointer))
		_, listErr := f.List()
		_, _, addErr := f.Add(sized(1, 1))
		_, defragmentErr := f.Defragment()
		if err := errors.Join(listErr, addErr, defragmentErr); err == nil || strings.Count(err.Error(), want) != 3 {
			t.Errorf("%s: got %v, want %q three times", pointer, err, want)
		}
		if _, err := f.Delete(2); err != nil {
			t.Errorf("%s: %v", pointer, err)
		}
	}
}

func TestSizesAreThoseOfTheObjectSystem(t *testing.T) {
	f := prescription.New()
	tickets, _ := layout.Lookup(layout.G1, layout.EVerordnungTickets)
	container, _ := layout.Lookup(layout.G1, layout.EVerordnungsContainer)
	if tickets.Records != prescription.Slots || tickets.Records*tickets.Size != len(f.Tickets) || container.Size != len(f.Container) {
		t.Errorf("the table has %+v and %+v", tickets, container)
	}
}
