package testenv

import (
	"testing"
	"unsafe"

	"golang.org/x/sys/windows"
)

// OwnerAlone reports whether a file or folder is for its owner alone, and shows its access list.
func OwnerAlone(t testing.TB, path string) (alone bool, rights string) {
	t.Helper()
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		t.Fatal(err)
	}
	list, _, err := descriptor.DACL()
	if err != nil || list == nil {
		return false, descriptor.String() // without a list, everyone has all rights
	}
	for i := range uint32(list.AceCount) {
		var entry *windows.ACCESS_ALLOWED_ACE
		if err := windows.GetAce(list, i, &entry); err != nil {
			t.Fatal(err)
		}
		// Wine keeps only a Unix mode, and makes up an entry for the system.
		holder := (*windows.SID)(unsafe.Pointer(&entry.SidStart))
		if !holder.Equals(user.User.Sid) && !holder.IsWellKnown(windows.WinLocalSystemSid) {
			return false, descriptor.String()
		}
	}
	return true, descriptor.String()
}
