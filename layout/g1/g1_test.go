package g1_test

import (
	"bytes"
	"encoding"
	"encoding/hex"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1"
)

var when = time.Date(2008, 3, 18, 9, 30, 59, 0, time.UTC)

// whenAlpha is 20080318093059 in ISO 8859-15.
const whenAlpha = "3230303830333138303933303539"

func unhex(t *testing.T, parts ...string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.Join(parts, ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func zeros(n int) string { return strings.Repeat("00", n) }

type decoder[T any] interface {
	*T
	encoding.BinaryUnmarshaler
}

// bothWays checks a value against the fields of a table, the zero value against
// zeros, and that no other length is taken.
func bothWays[T encoding.BinaryMarshaler, P decoder[T]](t *testing.T, value T, size int, fields ...string) {
	t.Helper()
	var unused T
	got := value // decoding must overwrite every field
	for _, c := range []struct {
		value T
		data  []byte
	}{{unused, make([]byte, size)}, {value, unhex(t, fields...)}} {
		if data, err := c.value.MarshalBinary(); err != nil || !bytes.Equal(data, c.data) {
			t.Errorf("%+v gives %X, %v; want %X", c.value, data, err, c.data)
		}
		if err := P(&got).UnmarshalBinary(c.data); err != nil || !reflect.DeepEqual(got, c.value) {
			t.Errorf("%X gives %+v, %v; want %+v", c.data, got, err, c.value)
		}
	}
	for _, length := range []int{0, size - 1, size + 1} {
		if P(&got).UnmarshalBinary(make([]byte, length)) == nil {
			t.Errorf("%T takes %d bytes", value, length)
		}
	}
}

func TestTable6And11Status(t *testing.T) {
	bothWays(t, g1.Status{Status: "1", Time: when, Version: layout.VersionNumber{Major: 5, Minor: 1}, Reserved: g1.Hex{0xFF, 0, 0, 0, 1}},
		25, "31", whenAlpha, "0050010000", "FF00000001")
}

func TestTable7Ticket(t *testing.T) {
	bothWays(t, g1.Ticket{
		Issued: "2008-03-18", Medication: "Öl 5€", Practitioner: "Dr", Key: bytes.Repeat([]byte{0xAB}, 32), DelMark: "1",
		ObjectID: bytes.Repeat([]byte{0xCD}, 16), Schema: layout.VersionNumber{Major: 123, Minor: 456, Patch: 7890},
		Kind: 7, Algorithm: g1.AES256, Reserved: g1.Hex{0xEE},
	}, 165, "20080318", "D66C2035A4", zeros(65), "4472", zeros(32), strings.Repeat("AB", 32), "31",
		strings.Repeat("CD", 16), "1234567890", "07", "02", "EE")
}

func TestTable8Pointer(t *testing.T) {
	bothWays(t, g1.Pointer{PrescriptionStart: 64, PrescriptionEnd: 1000, CertificateStart: 1001, CertificateEnd: 29999},
		8, "0040", "03E8", "03E9", "752F")
}

func TestTable9PrescriptionStatus(t *testing.T) {
	status := g1.NewPrescriptionStatus(when)
	status.Reserved = g1.Hex{9}
	bothWays(t, status, 25, "09", whenAlpha, "0020010000", "0020000000")
}

func TestTable12LogEntry(t *testing.T) {
	bothWays(t, g1.LogEntry{
		Time: when.Truncate(time.Minute), ComponentID: "80276000010000000001", ActorID: "80276000020000000002", ActorName: "0123456789",
		ActorType: 255, DataType: "VOD", DataSubtype: 1, ObjectID: 8, Access: "W", Action: 258,
	}, 46, "200803180930", "80276000010000000001", "80276000020000000002", "30313233343536373839", "FF", "564F44", "01", "0008", "57", "0102")
}

func TestTable13Reference(t *testing.T) {
	bothWays(t, g1.Reference{Service: "NFD", Instance: "a\x00b"}, 20, "4E464400", "610062", zeros(13))
}

func TestTable14Consent(t *testing.T) {
	bothWays(t, g1.Consent{Service: "AMTS", Practitioner: "Weiß ", Date: "2008-02-29", Flag: g1.Hex{0x88}},
		69, "414D5453", "576569DF20", zeros(55), "20080229", "88")
}

func TestTable16Trial(t *testing.T) {
	bothWays(t, g1.Trial{Region: "LOEB-ZI", Section: 2, Stage: 3, Release: layout.VersionNumber{Major: 2, Minor: 3, Patch: 4}},
		15, "4C4F45422D5A4900", "02", "03", "0020030004")
}

func TestInitialValues(t *testing.T) {
	for name, want := range map[layout.Name]string{
		layout.StatusVD:           "30" + whenAlpha + zeros(10),
		layout.StatusVerordnungen: "00" + whenAlpha + "0020010000" + "0020000000",
		layout.GVD:                zeros(450), layout.EVerordnungTickets: zeros(1320), layout.EVerordnungsContainer: zeros(30000),
		layout.ENotfalldaten: zeros(9000), layout.StatusNotfalldaten: zeros(25), layout.Logging: zeros(2300),
		layout.Verweis: zeros(200), layout.Einwilligung: zeros(690), layout.Version: zeros(20), layout.TTN: zeros(75),
	} {
		file, err := g1.Initial(name, when.In(time.FixedZone("CET", 3600)))
		if got := slices.Concat(file.Data, bytes.Join(file.Records, nil)); err != nil || !bytes.Equal(got, unhex(t, want)) {
			t.Errorf("%s: %d bytes, %.30X, %v", name, len(got), got, err)
		}
	}
	if _, err := g1.Initial(layout.PD, when); err == nil {
		t.Error("EF.PD has an initial value")
	}
}

func TestValuesThatDoNotFit(t *testing.T) {
	for want, value := range map[string]encoding.BinaryMarshaler{
		"has 5 characters, but there is room for 4": g1.Reference{Service: "AMTSX"},
		"not in ISO 8859-15":                        g1.Consent{Practitioner: "Łukasz"},
		`date: "2007-02-29" is not a date`:          g1.Consent{Date: "2007-02-29"},
		"key: 16 bytes, not 32":                     g1.Ticket{Key: make([]byte, 16)},
		"release: 1000.0.0 does not fit":            g1.Trial{Release: layout.VersionNumber{Major: 1000}},
		"not 20 decimal digits":                     g1.LogEntry{ActorID: "8027"},
		"does not fit the form YYYYMMDDhhmm":        g1.LogEntry{Time: when.AddDate(8000, 0, 0)},
		`"2" is neither "0" nor "1"`:                g1.Status{Status: "2"},
	} {
		if _, err := value.MarshalBinary(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDamagedBytesAreNamedByOffset(t *testing.T) {
	for want, err := range map[string]error{
		"offset 64, date":     new(g1.Consent).UnmarshalBinary(unhex(t, zeros(64), "2008130100")),
		"offset 16, actor_id": new(g1.LogEntry).UnmarshalBinary(unhex(t, zeros(16), "8A", zeros(29))),
		"offset 10, release":  new(g1.Trial).UnmarshalBinary(unhex(t, zeros(14), "0F")),
		"offset 0, status":    new(g1.Status).UnmarshalBinary(unhex(t, "32", zeros(24))),
		"offset 1, time":      new(g1.Status).UnmarshalBinary(unhex(t, "3032", zeros(23))),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
