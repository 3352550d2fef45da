package config

import "github.com/pitplan/pitplan/internal/model/economics"

// plan is the schema. docs/plan.md describes each key, and decode.go the tags.
type plan struct {
	Name         string                  `key:"name"`
	Model        modelTable              `key:"model"`
	Slopes       *slopesTable            `key:"slopes"`
	Time         *timeTable              `key:"time"`
	Mining       miningTable             `key:"mining"`
	Elements     named[elementTable]     `key:"elements"`
	Destinations named[destinationTable] `key:"destinations"`
	Limits       named[totalTable]       `key:"limits"`
	Capital      named[capitalTable]     `key:"capital"`
	Solver       solverTable             `key:"solver"`
	Sweep        verbatim                `key:"sweep"`
	Scenarios    named[verbatim]         `key:"scenarios"`
	planRules

	doc     *document
	options Options
	terms   *economics.Terms // nil for a MineLib model
}

type modelTable struct {
	File string `key:"file"`
	Prec string `key:"prec"`

	Encoding   string    `key:"encoding"`
	Delimiter  string    `key:"delimiter"`
	Decimal    string    `key:"decimal" of:". ,"`
	Sheet      string    `key:"sheet"`
	HeaderLine int       `key:"header_line" min:"1"`
	Missing    []float64 `key:"missing"`
	Ignore     []string  `key:"ignore"`

	Grid      [3]int      `key:"grid" min:"1"`
	BlockSize [3]float64  `key:"block_size" above:"0"`
	Origin    *[3]float64 `key:"origin"`
	Rotation  *float64    `key:"rotation" min:"-360" max:"360"`
	DepthDown bool        `key:"depth_down"`

	Density      float64  `key:"density" above:"0"`
	WasteDensity *float64 `key:"waste_density" min:"0"`
	TonnesUnit   string   `key:"tonnes_unit"`
	WasteRock    string   `key:"waste_rock"`
	Surface      surface  `key:"surface"`
	Padding      padding  `key:"padding"`

	SurfaceColumns string   `key:"surface_columns"`
	SurfaceLayers  []string `key:"surface_layers"`
	AboveSurface   string   `key:"above_surface" of:"ore rock air"`
	DecimalKeys    bool     `key:"decimal_keys"` // document.respell reads it first
	asMinedKeys

	Columns  columnsTable      `key:"columns"`
	Formulas named[expression] `key:"formulas"`
}

type columnsTable struct {
	X        string `key:"x"`
	Y        string `key:"y"`
	Z        string `key:"z"`
	I        string `key:"i"`
	J        string `key:"j"`
	K        string `key:"k"`
	DX       string `key:"dx"`
	DY       string `key:"dy"`
	DZ       string `key:"dz"`
	Density  string `key:"density"`
	Tonnes   string `key:"tonnes"`
	Volume   string `key:"volume"`
	Fraction string `key:"fraction"`
	Value    string `key:"value"`
	Rock     string `key:"rock"`
	ID       string `key:"id"`
}

type slopesTable struct {
	Angle      wall        `key:"angle"`
	Benches    int         `key:"benches" min:"1"`
	ZoneColumn string      `key:"zone_column"`
	Zones      named[wall] `key:"zones"`
	Depths     named[wall] `key:"depths"`
}

type timeTable struct {
	Periods int `key:"periods" min:"1"`
	calendarKeys
	overheadKeys
}

type miningTable struct {
	Cost       *number      `key:"cost"`
	DepthCost  *number      `key:"depth_cost"`
	DepthFrom  *float64     `key:"depth_from"`
	Dilution   *number      `key:"dilution"`
	OreLoss    *number      `key:"ore_loss"`
	Capacity   *limit       `key:"capacity"`
	StripRatio *limit       `key:"strip_ratio"`
	Exclude    *number      `key:"exclude"`
	Earliest   *number      `key:"earliest"`
	Latest     *number      `key:"latest"`
	Boundary   [][2]float64 `key:"boundary"`
	miningRules
}

type elementTable struct {
	Column      string  `key:"column"`
	Unit        string  `key:"unit"`
	Price       *number `key:"price"`
	PriceUnit   string  `key:"price_unit"`
	SellingCost *number `key:"selling_cost"`
	Royalty     *number `key:"royalty"`
	Production  *limit  `key:"production"`

	DilutionGrade *number `key:"dilution_grade"`
}

type destinationTable struct {
	Cost       *number        `key:"cost"`
	Recovery   named[*number] `key:"recovery"`
	Value      string         `key:"value"`
	Rocks      []string       `key:"rocks"`
	Waste      *bool          `key:"waste"`
	Capacity   *limit         `key:"capacity"`
	Grade      named[*limit]  `key:"grade"`
	Production named[*limit]  `key:"production"`
}

type totalTable struct {
	PerBlock     *number  `key:"per_block"`
	PerTonne     *number  `key:"per_tonne"`
	Destinations []string `key:"destinations"`
	Unit         string   `key:"unit"`
	bounds
}

type solverTable struct {
	Method    string   `key:"method" of:"bundle cutting-plane subgradient"`
	Engine    string   `key:"engine"`
	Effort    string   `key:"effort" of:"quick standard best"`
	LPCheck   string   `key:"lp_check" of:"auto builtin full"`
	TimeLimit duration `key:"time_limit"`
	Gap       float64  `key:"gap" min:"0" below:"1"`
	Seed      *int64   `key:"seed" min:"0"`
	Threads   int      `key:"threads" min:"0" max:"4096"`
	Start     string   `key:"start"`
}
