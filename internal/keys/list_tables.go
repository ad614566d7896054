package keys

import (
	"context"
	"errors"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
)

// The columns of a list with one key a row.
var (
	nameColumn  = table.Names{"key", "Key name", "KID", "Schlüssel", "Schlüsselname"}
	valueColumn = table.Names{"value", "Key value", "Wert", "Schlüsselwert"}
)

var schema = func() *table.Schema {
	columns := []table.Names{table.ICCSNHeaders, nameColumn, valueColumn}
	for _, name := range kdf.Names() {
		columns = append(columns, table.Names{name.String()})
	}
	return table.NewSchema(columns...)
}()

func (c *Contents) readBook(ctx context.Context, source table.Source) (err error) {
	source.HoldsKeys = true
	if c.book, err = source.Open(schema); err != nil {
		return err
	}
	if c.tables, err = schema.FindAll(c.book); err != nil {
		return err
	}
	return reading{c, c.keep}.readSheets(ctx, source)
}

// A reading is one pass over a list. Its contents get the faults, and take gets the entries.
type reading struct {
	*Contents
	take func(Entry)
}

// readSheets reads every sheet that has keys, each in its own form.
func (c reading) readSheets(ctx context.Context, source table.Source) (err error) {
	for _, t := range c.tables {
		if columns := columnsOf(t); columns.haveKeys() && t.Known() > 1 {
			err = errors.Join(c.readTable(ctx, t, columns), source.Review(t), source.WarnOfStrays(t, table.ICCSNHeaders))
		} else {
			err = c.readNotation(ctx, t.Sheet)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// columns are the places of a table's cells. One that is absent is negative.
type columns struct {
	card, name, value int
	keys              []keyColumn
}

type keyColumn struct {
	name kdf.Name
	at   int
}

func columnsOf(t *table.Table) columns {
	position := func(column string) int {
		if at, ok := t.Position(column); ok {
			return at
		}
		return -1
	}
	c := columns{card: position(table.ICCSNHeaders[0]), name: position(nameColumn[0]), value: position(valueColumn[0])}
	for _, name := range kdf.Names() {
		if at := position(name.String()); at >= 0 {
			c.keys = append(c.keys, keyColumn{name, at})
		}
	}
	return c
}

func (c columns) oneKeyARow() bool { return c.name >= 0 && c.value >= 0 }

func (c columns) haveKeys() bool { return c.oneKeyARow() || len(c.keys) > 0 }

func (c reading) readTable(ctx context.Context, t *table.Table, at columns) error {
	if at.card < 0 {
		return c.inFile(report.Fault{Sheet: t.Sheet, Row: t.Header.Number, Cause: report.Msg("the keys belong to no card").Advise("add a column iccsn")})
	}
	// A key under a mistyped header must not pass unseen.
	for _, r := range t.UnknownColumns() {
		if resemblesName(r.Value) {
			c.fault(r)
		}
	}
	for row, err := range t.Rows() {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if !strings.HasPrefix(row.Cell(0).Text, "#") || at.hasValue(row) {
			c.readRow(t.Sheet, row, at)
		}
	}
	return nil
}

// hasValue tells a row of keys from a comment.
func (c columns) hasValue(row sheet.Row) bool {
	for _, key := range c.keys {
		if key.at > 0 && !table.Blank(row.Cell(key.at)) {
			return true
		}
	}
	return c.value > 0 && !table.Blank(row.Cell(c.value))
}

func (c reading) readRow(sheetName string, row sheet.Row, at columns) {
	fault := func(column int, err error) {
		c.fault(report.Fault{Sheet: sheetName, Row: row.Number, Letter: sheet.ColumnName(column), Cause: report.Of(err)})
	}
	card, err := parseCard(row.Cell(at.card))
	if err != nil {
		fault(at.card, err)
		return
	}
	found := false
	take := func(name kdf.Name, column int) {
		text, err := table.Literal(row.Cell(column))
		switch digits := digitsOf(text); {
		case err != nil:
			fault(column, err)
		case digits != "":
			c.take(Entry{card, name, digits, sheetName, row.Number})
		default:
			return
		}
		found = true
	}
	for _, key := range at.keys {
		take(key.name, key.at)
	}
	if at.oneKeyARow() {
		name, ok := parseName(row.Cell(at.name).Text)
		if !ok {
			fault(at.name, errName)
			return
		}
		take(name, at.value)
	}
	if !found {
		c.fault(report.Fault{Sheet: sheetName, Row: row.Number, Cause: report.Msg("the row has no key for %v", card).Advise("fill it in, or remove the row")})
	}
}
