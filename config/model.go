package config

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/model/slope"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/read/heading"
	"github.com/pitplan/pitplan/internal/read/table"
	"github.com/pitplan/pitplan/mine"
)

func (p *plan) slopeOptions() (slope.Options, error) {
	s := p.Slopes
	if s == nil || s.Angle == nil {
		return slope.Options{}, keyFault("slopes.angle", "is missing").Fixf("give the wall angle in degrees under [slopes], as in angle = 45")
	}
	options := slope.Options{Default: slope.Slope(s.Angle), Benches: s.Benches, ZoneColumn: s.ZoneColumn, Zones: map[string]slope.Slope{}}
	if s.ZoneColumn != "" && len(s.Zones) == 0 {
		return options, keyFault("slopes.zone_column", "has no effect without slopes.zones").Fixf("add angles by zone, as in zones = { weathered = 38 }")
	}
	for _, zone := range s.Zones {
		options.Zones[zone.name] = slope.Slope(zone.value)
	}
	for _, band := range s.Depths {
		depth, err := strconv.ParseFloat(band.name, 64)
		if err != nil || !(depth >= 0 && depth < 1e9) {
			return options, keyFault(band.key, "is not a depth").Fixf("give the depth at which each angle starts, as in depths = { 0 = 38, 60 = 48 }")
		}
		options.Bands = append(options.Bands, slope.Band{Depth: depth, Slope: slope.Slope(band.value)})
	}
	slices.SortFunc(options.Bands, func(a, b slope.Band) int { return cmp.Compare(a.Depth, b.Depth) })
	return options, nil
}

func (p *plan) modelOptions() blockmodel.Options {
	m, c := &p.Model, &p.Model.Columns
	return blockmodel.Options{
		Path:   p.beside(m.File),
		Format: table.Options{Encoding: m.Encoding, Delimiter: m.Delimiter, Decimal: m.Decimal, Sheet: m.Sheet, HeaderLine: m.HeaderLine, Ignore: m.Ignore},
		Grid:   m.Grid, BlockSize: m.BlockSize, Origin: m.Origin, Rotation: m.Rotation, DepthDown: m.DepthDown, Missing: m.Missing,
		Columns: blockmodel.Columns{
			X: c.X, Y: c.Y, Z: c.Z, I: c.I, J: c.J, K: c.K, DX: c.DX, DY: c.DY, DZ: c.DZ,
			Density: c.Density, Tonnes: c.Tonnes, Volume: c.Volume, Fraction: c.Fraction, Value: c.Value,
		},
		Formulas: p.formulas(),
		Density:  m.Density, WasteDensity: m.WasteDensity, WasteRock: m.WasteRock, TonnesUnit: m.TonnesUnit,
		Surface: m.Surface.elevation, SurfaceFile: p.beside(m.Surface.file), Padding: m.Padding.cells,
		SurfaceColumns: m.SurfaceColumns, SurfaceLayers: m.SurfaceLayers, AboveSurface: blockmodel.AboveSurface(m.AboveSurface), AsMined: p.asMined(),
	}
}

// checkSize refuses a problem that is too large to schedule.
func (p *plan) checkSize(cells float64) error {
	if periods := p.terms.Periods; periods > 1 && cells*float64(periods) > mine.MaxBlockPeriods {
		return keyFault("time.periods", "%d periods of %.0f blocks are too many", periods, cells).
			Fixf("the limit is %d blocks times periods; use longer periods or larger blocks", mine.MaxBlockPeriods)
	}
	return nil
}

// recognise fills in the terms that the plan leaves to the model's header.
func (p *plan) recognise(options blockmodel.Options) (*blockmodel.Survey, error) {
	survey, err := p.options.Cache.surveys.get(options, func() (*blockmodel.Survey, error) { return blockmodel.Look(options) })
	if err != nil {
		return nil, err
	}
	terms := p.terms
	terms.RockColumn = chosen(p.Model.Columns.Rock, economics.RockColumn(survey))
	// Words settle only what the plan could not run without.
	if p.Model.Columns.Rock+terms.RockColumn == "" && terms.NeedsRock() {
		terms.RockColumn = survey.Sole(heading.Rock)
	}
	value := survey.Columns.Value
	if p.Model.Columns.Value+value == "" && len(survey.Fitting(heading.Value, heading.Qualified)) == 1 {
		value = survey.Sole(heading.Value)
	}
	switch {
	case survey.ValueGrid && len(terms.Destinations) > 0:
		return nil, keyFault("destinations", "a value grid has one value for each block, so there is nothing to choose").
			Fixf("remove them, or use a model with named columns")
	case len(terms.Destinations) > 0:
	case survey.ValueGrid || value != "":
		count := len(terms.Elements)
		terms.Destinations = []economics.Destination{{
			Name: "mined", Key: "model.columns", Value: value,
			Recovery: make([]*economics.Number, count), Grade: make([]*site.Limit, count), Production: make([]*site.Limit, count),
		}}
	default:
		return nil, keyFault("destinations", "the plan has none, and the model has no column of block values").
			Fixf("add [elements.NAME] and [destinations.NAME] tables, or name a column with model.columns.value")
	}
	return survey, nil
}

func chosen(given, recognised string) string {
	if given == blockmodel.NoColumn {
		return ""
	}
	return cmp.Or(given, recognised)
}

func (p *plan) buildFromModel(job *Job) (*economics.Blocks, error) {
	if err := p.checkSize(float64(p.Model.Grid[0]) * float64(p.Model.Grid[1]) * float64(p.Model.Grid[2])); err != nil {
		return nil, err
	}
	options := p.modelOptions()
	survey, err := p.recognise(options)
	if err != nil {
		return nil, err
	}
	options.Columns = survey.Complete(options.Density == 0 && p.terms.NeedsTonnes())
	slopes, err := p.slopeOptions()
	if err != nil {
		return nil, err
	}
	options.Fields = append(p.terms.Fields(), p.ruleFields()...)
	if len(slopes.Zones) > 0 {
		if slopes.ZoneColumn = cmp.Or(slopes.ZoneColumn, p.terms.RockColumn); slopes.ZoneColumn == "" {
			return nil, keyFault("slopes.zones", "the model has no column of zones or rock types").Fixf("name one with slopes.zone_column")
		}
		options.Fields = append(options.Fields, blockmodel.Field{Name: slopes.ZoneColumn, Kind: blockmodel.Zone, Key: "slopes.zone_column"})
	}
	keys := p.blockKeys(survey)
	options.Fields = append(options.Fields, keys.fields()...)
	if p.Model.Padding.auto {
		options.PaddingSlope = slopes.Flattest()
	}

	blocks, err := p.readBlocks(options, slopes, survey.ValueGrid)
	if err != nil {
		return nil, err
	}
	if err := p.checkSize(float64(blocks.Precedence.Nodes())); err != nil {
		return nil, err
	}
	var warnings []string
	if job.Problem, job.Site, warnings, err = economics.Build(p.terms, blocks); err != nil {
		return nil, err
	}
	job.Timed = p.Time != nil
	job.Warnings = slices.Concat(job.Warnings, blocks.Model.Warnings, missingWarnings(blocks.Model), warnings)
	job.Site.Grid, job.Site.Model, job.Site.Fields = siteGrid(blocks.Model), blocks.Model, options.Fields
	keys.describe(job.Site, blocks)
	return blocks, nil
}

func missingWarnings(model *blockmodel.Model) (warnings []string) {
	for _, m := range model.Summary.Missing {
		warnings = append(warnings, fmt.Sprintf("column %q has no usable value in %d rows, first on line %d: %s", m.Column, m.Count, m.FirstLine, m.Treatment))
	}
	return warnings
}

func (p *plan) readBlocks(options blockmodel.Options, slopes slope.Options, valueGrid bool) (*economics.Blocks, error) {
	cache := p.options.Cache
	model, err := p.loadModel(options, valueGrid)
	if err != nil {
		return nil, err
	}
	key := struct {
		Model  blockmodel.Options
		Slopes slope.Options
	}{options, slopes}
	return cache.blocks.get(key, func() (*economics.Blocks, error) {
		graph, err := slope.Graph(model, slopes)
		if err != nil {
			return nil, err
		}
		return economics.NewBlocks(model, graph), nil
	})
}
