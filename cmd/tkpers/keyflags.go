package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
)

// masterKeysVariable is the environment variable that holds master keys, or the path of their file.
const masterKeysVariable = "TKPERS_MASTER_KEYS"

// keyFlags are the flags that say where cards' keys come from.
type keyFlags struct {
	cmd           *cobra.Command
	masters, list string
	variant       *kdf.Variant
}

// addKeyFlags adds --master-keys to a command that derives keys.
func addKeyFlags(cmd *cobra.Command) *keyFlags {
	f := &keyFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.masters, "master-keys", "",
		"derive from the master keys in `FILE` (default: $"+masterKeysVariable+", or else the published ones)")
	return f
}

// withList adds --keys.
func (f *keyFlags) withList() *keyFlags {
	f.cmd.Flags().StringVar(&f.list, "keys", "", "take the cards' keys from `FILE`, a key list or a card image")
	f.cmd.MarkFlagsMutuallyExclusive("keys", "master-keys")
	return f
}

// withVariant adds --variant. The help names fallback as what holds without it.
func (f *keyFlags) withVariant(fallback string) *keyFlags {
	usage := fmt.Sprintf("the derivation's `NAME`, one of %v (default: %s)", kdf.Variants(), fallback)
	f.cmd.Flags().Func("variant", usage, func(name string) error {
		variant, err := kdf.ParseVariant(name)
		f.variant = &variant
		return err
	})
	return f
}

// load reads the files that the flags name. A list wins over the environment's master keys.
func (f *keyFlags) load() (o keys.Options, err error) {
	o.Variant = f.variant
	flags, variable := f.cmd.Flags(), os.Getenv(masterKeysVariable)
	switch {
	case flags.Changed("master-keys") && f.masters == "", flags.Changed("keys") && f.list == "":
		err = report.Usagef("--master-keys and --keys take the path of a file, and this one is empty")
	case f.list != "":
		o.List = new(keys.List) // wrong usage is refused before the file is read
		if err = o.Check(); err == nil {
			o.List, err = keys.Load(f.cmd.Context(), list{Path: f.list}.source(f.cmd))
		}
	case f.masters != "":
		o.Masters, err = keys.LoadMasters(f.masters, option.MasterKeys)
	case isPath(variable):
		o.Masters, err = keys.LoadMasters(variable, masterKeysVariable)
	case variable != "":
		if o.Masters, err = keys.ParseMasters(variable, masterKeysVariable); err != nil {
			err = report.Errorf("%w. The variable holds the keys, or the path of a file that exists", err)
		}
	}
	return o, err
}
