package keys

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// CheckValues are those of the master keys, in the order of [kdf.Names].
type CheckValues []NamedCheckValue

// NamedCheckValue is the check value of one master key.
type NamedCheckValue struct {
	Key string `json:"key"`
	KCV string `json:"kcv"`
}

// CheckValuesOf returns the check values of a deriver's master keys.
func CheckValuesOf(d *kdf.Deriver) CheckValues {
	var values CheckValues
	for _, name := range kdf.Names() {
		values = append(values, NamedCheckValue{masterName(name), d.MasterCheckValue(name).String()})
	}
	return values
}

// OwnCheckValues is [CheckValuesOf], but nil for the published master keys.
func OwnCheckValues(d *kdf.Deriver) CheckValues {
	values := CheckValuesOf(d)
	if values.Match(kdf.New(d.Variant())) == nil {
		return nil
	}
	return values
}

// Match names the first of a deriver's master keys that has another check value than c.
func (c CheckValues) Match(d *kdf.Deriver) error {
	given := CheckValuesOf(d)
	if len(c) != len(given) {
		return report.Errorf("%d check values are recorded, not %d", len(c), len(given))
	}
	for i, value := range given {
		if value != c[i] {
			return report.Errorf("%s has the check value %s, not %s", value.Key, value.KCV, c[i].KCV)
		}
	}
	return nil
}
