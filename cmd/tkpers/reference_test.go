package main

//go:generate go test -run TestReferenceIsCurrent . -update

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/layout/vsd"
)

var updateReference = flag.Bool("update", false, "rewrite the pages in docs/reference")

const (
	generateCommand = "go generate ./cmd/tkpers"
	referenceFolder = "../../docs/reference"
)

var referencePages = map[string]func(*manualPage){
	"categories.md": describeCategories,
	"columns.md":    describeColumns,
	"commands.md":   describeCommands,
	"faults.md":     describeFaults,
	"profiles.md":   describeProfiles,
	"rules.md":      describeRules,
}

func TestReferenceIsCurrent(t *testing.T) {
	for name, describe := range referencePages {
		t.Run(name, func(t *testing.T) {
			var page manualPage
			page.line("<!-- Made from the program's tables by '%s'. Do not edit. -->", generateCommand)
			describe(&page)
			path := filepath.Join(referenceFolder, name)
			if *updateReference {
				if err := os.WriteFile(path, []byte(page.String()), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			stored, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			// A clone on Windows may have other line ends.
			if strings.ReplaceAll(string(stored), "\r\n", "\n") != page.String() {
				t.Errorf("docs/reference/%s is not current: run '%s'", name, generateCommand)
			}
		})
	}
}

// A manualPage collects Markdown.
type manualPage struct{ strings.Builder }

// escapeMarkdown keeps the program's words, such as <card>, from being taken for markup.
var escapeMarkdown = strings.NewReplacer("|", `\|`, "<", `\<`, "*", `\*`).Replace

func (p *manualPage) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

func (p *manualPage) paragraph(lines ...string) { p.line("\n%s", strings.Join(lines, "\n")) }

func (p *manualPage) table(header ...string) {
	p.line("")
	p.row(header...)
	p.line("|%s", strings.Repeat("---|", len(header)))
}

func (p *manualPage) row(cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(p, "| %s ", escapeMarkdown(cell))
	}
	p.line("|")
}

func codeSpan(text string) string { return "`" + text + "`" }

func describeCommands(p *manualPage) {
	p.paragraph("# Commands")
	p.paragraph("`tkpers COMMAND --help` prints the same text. Results go to standard output, and",
		"progress, warnings and errors to standard error. The exit status is 0 if all is well,",
		"1 if a fault was found or a card failed, and 2 for wrong usage.")
	commands := leafCommands(newRootCommand())
	p.table("Command", "Job")
	for _, cmd := range commands {
		anchor := strings.ReplaceAll(cmd.CommandPath(), " ", "-")
		p.row(fmt.Sprintf("[%s](#%s)", codeSpan(cmd.CommandPath()), anchor), cmd.Short)
	}
	for _, cmd := range commands {
		p.paragraph("## " + cmd.CommandPath())
		p.paragraph(escapeMarkdown(cmd.Short) + ".")
		p.paragraph("```text", cmd.UseLine())
		if cmd.Long != "" {
			p.paragraph(strings.TrimRight(cmd.Long, "\n"))
		}
		p.paragraph("Examples:", cmd.Example)
		if cmd.HasAvailableFlags() {
			p.paragraph("Flags:", strings.TrimRight(cmd.Flags().FlagUsages(), "\n"))
		}
		p.line("```")
	}
}

// leafCommands returns the commands below parent that do work themselves.
func leafCommands(parent *cobra.Command) (leaves []*cobra.Command) {
	for _, cmd := range parent.Commands() {
		switch {
		case cmd.HasAvailableSubCommands():
			leaves = append(leaves, leafCommands(cmd)...)
		case cmd.IsAvailableCommand():
			leaves = append(leaves, cmd)
		}
	}
	return leaves
}

func describeColumns(p *manualPage) {
	p.paragraph("# Columns and settings")
	p.paragraph("[Orders](../orders.md) explains how they are read.")
	p.paragraph("## Columns")
	p.table("Column", "Other headers", "Content", "Limit or codes")
	for _, column := range order.Columns() {
		p.row(codeSpan(column.Name), strings.Join(column.OtherHeaders(), ", "), column.Hint, columnLimit(column))
	}
	p.paragraph("## Settings")
	p.paragraph("A setting is a flag of `init`, `check` and `build`, or a row of the sheet `Einstellungen`.")
	p.table("Setting", "Other names on the sheet", "Content")
	for _, setting := range order.Settings() {
		p.row(codeSpan(setting.Name), strings.Join(setting.OtherNames, ", "), setting.Hint)
	}
}

func describeProfiles(p *manualPage) {
	p.paragraph("# The sheets of profiles")
	p.paragraph("[Emergency data](../emergency.md) explains them. The test data fill an empty cell where the schema demands a value.")
	for _, s := range profile.Sheets {
		p.paragraph("## " + s.Name)
		if limit := s.MaxRows(); limit > 0 {
			p.paragraph(fmt.Sprintf("%s. Rows for each profile: up to %d.", s.Hint, limit))
		} else {
			p.paragraph(s.Hint + ".")
		}
		p.table("Column", "Other headers", "Content", "Limit or codes", "Test data")
		for _, c := range s.Columns {
			var limits []string
			for _, code := range c.Codes() {
				limits = append(limits, strings.TrimSpace(codeSpan(code.Value)+" "+code.Meaning))
			}
			if len(limits) == 0 && c.MaxLength() > 0 {
				limits = append(limits, fmt.Sprintf("%d characters", c.MaxLength()))
			}
			p.row(codeSpan(c.Name), strings.Join(c.Synonyms, ", "), c.Hint, strings.Join(limits, ", "), c.Default)
		}
	}
}

func columnLimit(column *order.Column) string {
	element, ok := column.Element()
	switch {
	case !ok || element == vsd.KVNR:
		return ""
	case element.Kind() == vsd.Date:
		return "date"
	case element.Kind() == vsd.Number:
		return fmt.Sprintf("%d digits", element.MaxLength())
	case element.Kind() == vsd.Text:
		return fmt.Sprintf("%d characters", element.MaxLength())
	}
	var codes []string
	for _, code := range element.Codes() {
		codes = append(codes, codeSpan(code.Value)+" "+code.Meaning)
	}
	return strings.Join(codes, ", ")
}

func describeCategories(p *manualPage) {
	p.paragraph("# Test categories")
	p.paragraph("Annex C of gemSpec_TK_FD gives each card of a set its state at delivery, and an update",
		"that changes nothing but what the last column names. As in the annex, 20xx is last",
		"year, 20xy this year and 20xz next year. A virtual card is neither printed nor written.",
		"[Orders](../orders.md#special-columns) says what a category does with your own data.")
	p.table("Category", "Title", "Before", "After")
	years := strings.NewReplacer("2030", "20xx", "2031", "20xy", "2032", "20xz")
	for _, category := range catalog.All() {
		summary := category.Summary(2031)
		if summary.Virtual {
			summary.Title += " (virtual)"
		}
		p.row(summary.Code, summary.Title, years.Replace(summary.Before), years.Replace(summary.After))
	}
}

func describeRules(p *manualPage) {
	p.paragraph("# The rules of `verify`")
	p.paragraph("Each rule gives `pass`, `note`, `fail` or `not checked`. Some appear only where there is",
		"something to judge. [Verifying](../reading.md#verifying) says what opens a card's data.")
	listRules(p, "## For a card", false)
	listRules(p, "## For a set as a whole", true)
}

func listRules(p *manualPage, heading string, ofSet bool) {
	p.paragraph(heading)
	p.table("Rule", "Requirement", "What must hold")
	for _, rule := range verify.Rules() {
		if rule.OfSet == ofSet {
			p.row(codeSpan(rule.Name), rule.Requirement, string(rule.Description))
		}
	}
}

func describeFaults(p *manualPage) {
	p.paragraph("# The faults of `sim`")
	p.paragraph("`sim --fault NAME` gives a card a condition that a reader must handle. `tkpers read` does",
		"what the table says. A section is that of gemLF_Impl_eGK 1.6.0, or after COS that of gemSpec_COS 3.12.0.",
		"[The simulator](../simulator.md#states-and-faults) says which faults combine, and which `export` takes.")
	p.table("Name", "The card", "A correct reader", "Section")
	for _, fault := range sim.Faults {
		p.row(codeSpan(fault.Name), fault.Card.String(), fault.Reader.String(), fault.Section)
	}
}
