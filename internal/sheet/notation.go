package sheet

// The last column, counted from 0, and the last row of a worksheet.
const (
	LastColumn = maxColumns - 1
	LastRow    = maxRows
)

// ParseRange reads a reference such as B7 or B7:C9.
func ParseRange(name string) (Range, bool) { return parseRange(name) }

// PartKey gives the spellings of a part's name one form.
func PartKey(name string) string { return partKey(name) }

// Escape returns a text as it stands in a workbook's XML.
func Escape(text string) string { return string(appendEscaped(nil, text)) }

// Unescape decodes what is left of [Escape] once the XML is parsed.
func Unescape(text string) string { return unescape(text) }
