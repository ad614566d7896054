package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/report"
)

// faultFlag holds the values of every --fault.
type faultFlag struct{ names []string }

func addFaultFlag(cmd *cobra.Command, usage string) *faultFlag {
	f := new(faultFlag)
	cmd.Flags().StringArrayVar(&f.names, "fault", nil, usage)
	return f
}

// listed reports whether the user asks for the list of faults, and for nothing else.
func (f *faultFlag) listed() bool { return slices.Equal(f.names, []string{"list"}) }

func (f *faultFlag) chosen() (sim.FaultSet, error) {
	if slices.Contains(f.names, "list") {
		return nil, report.Usagef("list is not a fault: 'tkpers sim --fault list', with no other --fault, lists them")
	}
	set, err := sim.ChooseFaults(f.names...)
	if err != nil {
		return nil, report.Usagef("--fault: %w", err)
	}
	return set, nil
}
