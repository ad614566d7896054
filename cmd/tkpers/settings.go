package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/order"
)

// settingValues gives the word of a setting's hint that the help shows as the flag's value.
var settingValues = map[string]string{
	"issuer-id": "digits", "ik": "digits", "issuer-name": "name", "kvnr-prefix": "start", "first-serial": "number",
	"variant": "derivation", "generation": "generation", "time": "time", "can": "digits", "register": "file",
	"logo": "file", "background": "file", "font": "file", "bold-font": "file", "release": "release",
	"pki": "folder", "ocsp-url": "URL", "sender": "line", "recipient": "line",
}

// settingsFlags adds a flag for each setting of an order that has none yet. The
// values stay text, so that a malformed one is reported with the order's other faults.
func settingsFlags(cmd *cobra.Command, flags *order.Options) {
	for _, s := range order.Settings() {
		value, text := settingValues[s.Name], s.Text(flags)
		usage := strings.Replace(s.Hint, value, "`"+value+"`", 1)
		switch {
		case cmd.Flags().Lookup(s.Name) != nil:
		case s.Switch:
			cmd.Flags().VarPF(switchText{text}, s.Name, "", s.Hint).NoOptDefVal = "true"
		case s.Lines:
			cmd.Flags().Func(s.Name, usage+"; may be repeated", func(line string) error {
				*text = cmp.Or(strings.TrimSpace(*text+"\n"+line), order.None)
				return nil
			})
		case s.Removable:
			cmd.Flags().Func(s.Name, usage, func(given string) error {
				*text = cmp.Or(given, order.None)
				return nil
			})
		default:
			cmd.Flags().StringVar(text, s.Name, "", usage)
		}
	}
}

// cellFlags adds the flags that say how to take an order's cells.
func cellFlags(cmd *cobra.Command, flags *order.Options) {
	encodingFlag(cmd, &flags.Encoding)
	cmd.Flags().BoolVar(&flags.Transliterate, "transliterate", false, "respell characters outside ISO 8859-15, and list each change")
	cmd.Flags().StringVar(&flags.Profiles, "profiles", "", "a `workbook.xlsx` with profiles for the cells NFD and DPE; they win over the order's own")
	cmd.Flags().StringArrayVar(&flags.AllowFiles, "allow-files", nil, "a further `folder` whose files the order may name; may be repeated")
}

// switchText is a flag without a value that tells "not given" from "false".
type switchText struct{ text *string }

func (s switchText) String() string { return *s.text }
func (s switchText) Type() string   { return "bool" }

func (s switchText) Set(value string) error {
	*s.text = value
	return nil
}
