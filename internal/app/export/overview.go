package export

import (
	"bytes"
	"encoding/csv"
	"strconv"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout/vsd"
)

// overviewColumns are explained by manufacturerPage.
var overviewColumns = []sheet.Column{
	{Header: "iccsn", Width: 24}, {Header: "kvnr", Width: 14}, {Header: "category", Width: 12},
	{Header: "first_name", Width: 30}, {Header: "last_name", Width: 30},
	{Header: "ik", Width: 12}, {Header: "insurer", Width: 36},
	{Header: "generation", Width: 14}, {Header: "hca_locked", Width: 14}, {Header: "can", Width: 10},
	{Header: "photo", Width: 10}, {Header: "private_keys", Width: 16},
}

// overviewRow returns a card's line of the overview, which holds no secret.
func overviewRow(j *job, c *card) ([]string, error) {
	person, err := vsd.Parse(c.content)
	if err != nil {
		return nil, report.Errorf("card %v: %w", c.ICCSN, err)
	}
	generation, err := c.content.Generation.MarshalText()
	return []string{
		c.ICCSN.String(), string(c.KVNR), c.Category,
		person.Vorname, person.Nachname,
		person.IK, person.KostentraegerName,
		string(generation), strconv.FormatBool(c.Locked), c.CAN,
		strconv.FormatBool(c.Photo != ""), strconv.Itoa(len(j.certified(c))),
	}, err
}

// overviewFiles returns the list of the cards for programs, and as a workbook,
// since Excel would round the ICCSNs of a CSV file.
func overviewFiles(rows [][]string) ([]file, error) {
	var text, workbook bytes.Buffer
	book := sheet.NewWriter(&workbook)
	if err := book.Sheet("Cards", overviewColumns); err != nil {
		return nil, err
	}
	var header []string
	for _, column := range overviewColumns {
		header = append(header, column.Header)
	}
	lines := [][]string{header}
	for _, row := range rows {
		if err := book.Row(row); err != nil {
			return nil, err
		}
		lines = append(lines, report.Defuse(row))
	}
	if err := book.Close(); err != nil {
		return nil, err
	}
	err := csv.NewWriter(&text).WriteAll(lines)
	return []file{{"overview.csv", text.Bytes(), durable.Public}, {"overview.xlsx", workbook.Bytes(), durable.Public}}, err
}
