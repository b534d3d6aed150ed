package project

import (
	"encoding/xml"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

const picture = "docs/architecture.svg"

// beside is the layer of a folder that the picture sets beside the others.
const beside = -1

// drawnLayers returns the layer, counted from the top, of each folder that the picture names.
func drawnLayers(t *testing.T) map[string]int {
	t.Helper()
	var svg struct {
		Rows []struct {
			Class string `xml:"class,attr"`
			Texts []struct {
				Class string `xml:"class,attr"`
				Words string `xml:",chardata"`
			} `xml:"g>text"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal([]byte(read(t, picture)), &svg); err != nil {
		t.Fatal(err)
	}
	drawn, parent := map[string]int{}, ""
	for layer, row := range svg.Rows {
		if row.Class != "layer" {
			layer = beside
		}
		for _, text := range row.Texts {
			switch text.Class {
			case "parent":
				parent = text.Words
			case "folders":
				for name := range strings.SplitSeq(text.Words, ", ") {
					drawn[path.Join(parent, name)] = layer
				}
			}
		}
	}
	return drawn
}

func TestThePictureNamesEveryFolderInItsLayer(t *testing.T) {
	drawn := drawnLayers(t)
	for folder := range drawn {
		if _, err := os.Stat(filepath.Join(testenv.Root(), folder)); err != nil {
			t.Errorf("%s: %v", picture, err)
		}
	}
	for name, imports := range list(t, "Imports", "./...") {
		folder := strings.TrimPrefix(name, module+"/")
		layer, named := drawn[folder]
		if !named {
			t.Errorf("%s does not name %s", picture, folder)
		}
		for _, imported := range imports {
			if other, has := drawn[strings.TrimPrefix(imported, module+"/")]; has && other != beside && other < layer {
				t.Errorf("%s imports %s, which %s draws above it", folder, imported, picture)
			}
		}
	}
}
