package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// The study's networks walked so many problems each, and its fields are compared at this density.
const studyProblems, comparedDensity = 2000, 5

var (
	studyControls = []string{"paper", "random", "greedy"}
	// cosineColumns are the mean cosine at all points, where one row is active, and where more are.
	cosineColumns = [...]string{"cosine_mean", "cosine_one_active", "cosine_several_active"}
)

// A mean adds up the values of cosineColumns.
type mean [len(cosineColumns)]struct{ total, count float64 }

func (m *mean) add(column int, v float64) {
	m[column].total, m[column].count = m[column].total+v, m[column].count+1
}
func (m *mean) of(column int) float64 { return m[column].total / m[column].count }

// studyPictures plots the cosines of the study's networks, as means over their seeds. The results hold
// none for the controls, so those walk the same problems again.
func studyPictures(ctx context.Context, docs string) (map[string]chart.Sheet, error) {
	networks, greedySolved, err := readStudy(filepath.Join(docs, "study", "density.csv"))
	if err != nil {
		return nil, err
	}
	byPixels, byActive := chart.Figure{}, chart.Figure{}
	for _, title := range []string{"One active row", "Two or more active rows"} {
		plot := chart.Plot{Title: title, X: chart.Axis{Label: "dimension n", Whole: true}, Y: chart.Axis{Label: "1 – mean cosine", Ceiling: 1}}
		byActive.Panels = append(byActive.Panels, plot)
	}
	addErrors := func(name string, style chart.Style, n int, m *mean) {
		for i := range byActive.Panels {
			report.AddPoint(&byActive.Panels[i], name, style, chart.Point{X: float64(n), Y: 1 - m.of(i+1)})
		}
	}
	for _, n := range slices.Sorted(maps.Keys(greedySolved)) {
		plot := chart.Plot{Title: fmt.Sprint("n = ", n), X: chart.Axis{Label: "pixels", Log: true}, Y: chart.Axis{Label: "mean cosine", Ceiling: 1}}
		for _, network := range networks {
			if spec := network.spec; spec.Dim == n {
				name, style := string(spec.Kind)+", mlp", chart.Hue(spec.Kind.Index())
				report.AddPoint(&plot, name, style, chart.Point{X: float64(spec.Pixels()), Y: network.of(0)})
				if spec.Density == comparedDensity {
					addErrors(name, style, n, &network.mean)
				}
			}
		}
		controls, err := walkControls(ctx, n, greedySolved[n])
		if err != nil {
			return nil, err
		}
		for _, name := range studyControls {
			plot.Levels = append(plot.Levels, chart.Level{Name: name, Value: controls[name].of(0), Style: report.StyleOf(name)})
			addErrors(name, report.StyleOf(name), n, controls[name])
		}
		byPixels.Panels = append(byPixels.Panels, plot)
	}
	return map[string]chart.Sheet{
		"study/cosine-pixels.svg": chart.Stack(byPixels.Rows()...), "study/error-active.svg": chart.Stack(byActive.Rows()...),
	}, nil
}

type network struct {
	spec field.Spec
	mean
}

// readStudy returns the networks in the file's order, and for each dimension the share that greedy solved.
func readStudy(path string) (networks []*network, greedySolved map[int]float64, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = f.Close() }()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil || len(rows) < 2 {
		return nil, nil, errors.Join(fmt.Errorf("%s holds no results", path), err)
	}
	greedySolved = map[int]float64{}
	for _, row := range rows[1:] {
		cells := map[string]string{}
		for i, name := range rows[0] {
			cells[name] = row[i]
		}
		value := func(column string) float64 {
			v, wrong := strconv.ParseFloat(cells[column], 64)
			if wrong != nil {
				err = fmt.Errorf("%s: %s: %w", path, column, wrong)
			}
			return v
		}
		spec := field.Spec{Kind: field.Kind(cells["field"]), Dim: int(value("dim")), Density: int(value("density"))}
		i := slices.IndexFunc(networks, func(n *network) bool { return n.spec == spec })
		if i < 0 {
			i, networks = len(networks), append(networks, &network{spec: spec})
		}
		for column, name := range cosineColumns {
			networks[i].add(column, value(name))
		}
		greedySolved[spec.Dim] = value("solved_greedy")
	}
	return networks, greedySolved, err
}

// walkControls returns the cosines of each control. What greedy solves shows that the problems are the study's.
func walkControls(ctx context.Context, n int, greedySolved float64) (map[string]*mean, error) {
	means := map[string]*mean{}
	for _, c := range evaluate.Controls() {
		means[c.Name] = new(mean)
	}
	problems := evaluate.Random(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: n, MaxDim: n}, studyProblems)
	result, err := evaluate.Run(ctx, nil, problems, evaluate.Options{Name: "exact", Each: func(_ int, walks []evaluate.Walk) {
		for _, w := range walks {
			for _, c := range w.Cosines {
				means[w.Policy].add(0, c.Value)
				means[w.Policy].add(min(c.Active, 2), c.Value)
			}
		}
	}})
	if err != nil {
		return nil, err
	}
	if got := result.Policies["greedy"]; math.Abs(got.Solved-greedySolved) > 0.5/studyProblems {
		return nil, fmt.Errorf("at n = %d greedy solves %g, and in the study %g: these are other problems", n, got.Solved, greedySolved)
	}
	return means, nil
}
