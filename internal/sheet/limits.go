package sheet

import (
	"fmt"

	"github.com/tkpers/tkpers/internal/report"
)

// MaxRows is the most rows of data in a table. Its header, the titles above
// that and empty rows do not count, so the caller who knows them enforces it.
const MaxRows = 1_000_000

// ErrTooManyRows refuses a table with more than [MaxRows] rows of data.
var ErrTooManyRows error = report.Msg("the table has more than 1,000,000 rows of data, which is the limit").Advise("split it into several files")

// The limits of a workbook, in bytes unless they say otherwise.
const (
	// maxUnpacked bounds all parts together. It leaves room for MaxRows rows of 40 cells.
	maxUnpacked = 2 << 30
	// maxPacking is how many times its packed size a part may have, once it is
	// larger than maxAnyPacking. Real sheets stay below 100.
	maxPacking    = 200
	maxAnyPacking = 128 << 20
	// maxSmallPart bounds each part that is held whole: the list of sheets, the
	// styles and the relationships.
	maxSmallPart = 16 << 20
	// maxDirectory bounds the archive's list of parts.
	maxDirectory = 4 << 20
	// maxSharedStrings bounds the memory for the texts that cells share: their
	// UTF-8, and four bytes for each.
	maxSharedStrings = 256 << 20
	// maxRowText bounds the text of all cells in one row. That of one cell is
	// bounded by maxCellLength, in characters.
	maxRowText = 4 << 20
	// maxToken bounds a tag, a comment or a run of text in the XML.
	maxToken = 1 << 20
	// maxDepth is how many XML elements may be open at once.
	maxDepth = 64
	// maxAttributes is the most attributes of an XML element.
	maxAttributes = 128
	// maxCells is the most cells in a sheet, counted in each row up to its last value.
	maxCells = 200_000_000
	// maxUnsortedPart bounds a sheet whose rows may be stored out of order, and
	// maxUnsortedRows the memory in which they are sorted.
	maxUnsortedPart = 2 << 20
	maxUnsortedRows = 64 << 20
	// maxMerged is the most merged ranges in a sheet.
	maxMerged = 1 << 20
)

// limitError says that a workbook may be sound, but is more than the reader takes.
type limitError struct{ report.Message }

func pastLimit(format string, args ...any) error {
	cause := report.Msg("the workbook is past a limit: it has %v", report.Msg(format, args...))
	return limitError{cause.Advise("copy the table into a new workbook, or split it into several")}
}

// byteSize writes a size of whole MiB or GiB.
func byteSize(n uint64) string {
	if n%(1<<30) == 0 {
		return fmt.Sprint(n>>30, " GiB")
	}
	return fmt.Sprint(n>>20, " MiB")
}
