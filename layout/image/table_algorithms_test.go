package image

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
)

func TestAlgorithmsMatchImages(t *testing.T) {
	name := regexp.MustCompile(`[a-z]\w+`)
	for g, image := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		objects := objectsOf(t, image)
		for _, key := range layout.AllPrivateKeys(g) {
			if key.Folder.Optional() {
				continue
			}
			var ours []string
			for _, algorithm := range key.Algorithms {
				ours = append(ours, string(algorithm))
			}
			theirs := name.FindAllString(property(objects[key.Name].Node, "listAlgorithmIdentifier"), -1)
			slices.Sort(ours)
			slices.Sort(theirs)
			equal(t, g.String()+" "+key.Name, strings.Join(ours, " "), strings.Join(theirs, " "))
		}
	}
}
