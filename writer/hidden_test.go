package writer_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestAHiddenFolderIsSkipped(t *testing.T) {
	from, to := oldEmergency(), emergency(newContent(false), 3000, 600)
	from.Hidden = []layout.Folder{layout.DFNFD}
	card, job := trusting(from), writer.Job{Target: to, Role: physician, Keys: &keys}
	plan := must(must(writer.Open(card)).Plan(job))
	card.Reset()
	result := must(write(card, job))
	for name, skipped := range map[string][]writer.Skip{"the plan": plan.Skipped, "the write": result.Skipped} {
		if len(skipped) != len(nfdFiles) {
			t.Fatalf("%s skips %v, want %v", name, skipped, nfdFiles)
		}
		for i, skip := range skipped {
			if skip.File != nfdFiles[i] || !strings.HasPrefix(skip.Reason, "DF.NFD is hidden") || !errors.Is(skip.Err, apdu.FileDeactivated) {
				t.Errorf("%s skips %v", name, skip)
			}
		}
	}
	if !sameFiles(card.Content(), from, nfdFiles...) || !sameFiles(card.Content(), to, dpeFiles...) {
		t.Error("want the NFD as it was, and the DPE written")
	}
}

func TestTheLockIsNotTakenForHiding(t *testing.T) {
	for _, locked := range []bool{false, true} {
		held, want := oldContent(locked), []layout.Folder(nil)
		if !locked {
			held.Hidden, want = []layout.Folder{layout.DFDPE}, []layout.Folder{layout.DFDPE}
		}
		got := must(must(writer.Open(chip(held))).ReadFiles(layout.DPE, layout.NFD))
		if got.Locked != locked || !slices.Equal(got.Hidden, want) {
			t.Errorf("locked %v and hidden %v, want %v and %v", got.Locked, got.Hidden, locked, want)
		}
	}
}

func TestADeactivatedRecordLeavesTheOthersReadable(t *testing.T) {
	held, record := oldContent(false), []byte("twenty bytes of text")
	held.Files[layout.Verweis] = layout.File{Records: [][]byte{record, record}, Inactive: []int{1}}
	s := must(writer.Open(chip(held)))
	if err := s.VerifyPIN(layout.MRPINHome, layout.TestPIN); err != nil {
		t.Fatal(err)
	}
	got := must(s.ReadFiles(layout.Verweis)).Files[layout.Verweis]
	if !slices.Equal(got.Inactive, []int{1}) || len(got.Records) != 2 || len(got.Records[0]) != 0 || string(got.Records[1]) != string(record) {
		t.Errorf("got %+v, want the first record deactivated and the second read", got)
	}
}
