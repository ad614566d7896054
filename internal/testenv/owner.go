package testenv

import "testing"

// CheckOwnerAlone fails a test if a file or folder gives rights to anyone but its owner.
func CheckOwnerAlone(t testing.TB, path string) {
	t.Helper()
	if alone, rights := OwnerAlone(t, path); !alone {
		t.Errorf("%s has the rights %s, want it for its owner alone", path, rights)
	}
}
