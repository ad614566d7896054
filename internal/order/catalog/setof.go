package catalog

import "slices"

// SetOf returns the name of the set that has just these categories, or "". Their sequence
// and number do not count, and neither do cards without a category.
func SetOf(codes []string) string {
	given := distinct(slices.DeleteFunc(slices.Clone(codes), func(code string) bool { return code == "" }))
	for name := range sets {
		for _, noUnlock := range []bool{false, true} {
			set, _ := Set(name, noUnlock) // the name is the catalogue's own
			var wanted []string
			for _, c := range set {
				wanted = append(wanted, c.Code)
			}
			if slices.Equal(given, distinct(wanted)) {
				return name
			}
		}
	}
	return ""
}

func distinct(codes []string) []string {
	slices.Sort(codes)
	return slices.Compact(codes)
}
