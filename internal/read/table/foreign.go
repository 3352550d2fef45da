package table

// Formats that are not read, but named, with what to export instead.

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

const (
	exportModel   = "export the block model as CSV, with each block's centre and size"
	exportSurface = "export the surface as ASCII DXF, or as x, y, z points in CSV"
	exportEither  = "export a block model as CSV, or a surface as ASCII DXF"
	exportGrid    = "export it as an ESRI ASCII grid, or as x, y, z points in CSV"
	exportTable   = "save it as plain .xlsx or CSV"
	onlySurface   = "it can serve as model.surface; for blocks, " + exportModel
	unpack        = "unpack it, and name the file inside"
)

// foreign is a format, known by its first bytes or else by its extensions.
type foreign struct {
	name, fix  string
	magic      []string
	extensions string
}

var (
	omf2         = foreign{"an Open Mining Format (OMF 2) project", exportEither, nil, ""}
	binaryBook   = foreign{"a binary Excel workbook", exportTable, nil, ".xlsb"}
	openDocument = foreign{"an OpenDocument file", exportTable, nil, ".ods"}
)

var foreignFormats = []foreign{
	{"an Open Mining Format (OMF 1) project", exportEither, []string{"\x84\x83\x82\x81"}, ""},
	{"an Open Mining Format (OMF) project", exportEither, nil, ".omf"},
	{"an AutoCAD DWG drawing", exportSurface, nil, ".dwg"},
	{"a MicroStation DGN drawing", exportSurface, nil, ".dgn"},
	{"a binary DXF drawing", onlySurface, []string{"AutoCAD Binary DXF"}, ""},
	{"a Datamine binary file", exportEither, nil, ".dm .dmx"},
	{"a Vulcan block model", exportModel, []string{"TBMS2.0\x00"}, ".bmf .bdf"},
	{"a Vulcan triangulation", exportSurface, nil, ".00t"},
	{"a Vulcan grid or design database", exportSurface, nil, ".00g .sfg .isis"},
	{"a Surpac block model", exportModel, nil, ".mdl .fbm"},
	{"a Surpac triangulation or binary string file", onlySurface, nil, ".dtm .str"},
	{"a Micromine wireframe", exportSurface, nil, ".tridb"},
	{"a Leapfrog or MinePlan mesh or project", exportEither, nil, ".msh .msr .aproj .lfm"},
	{"a Deswik file", exportEither, nil, ".duf .dcf .gmdlb"},
	{"a binary Surfer grid", onlySurface, []string{"DSBB", "DSRB"}, ""},
	{"a binary ESRI grid", onlySurface, nil, ".flt"},
	{"a binary raster", exportGrid, nil, ".grd .adf .bil .ers .img"},
	{"a TIFF or GeoTIFF image", exportGrid, []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, ""},
	{"a LAS or LAZ point cloud", "export its ground points as x, y, z in CSV", []string{"LASF\x00", "LASF\x01"}, ".las .laz"},
	{"an ESRI shapefile", exportSurface, []string{"\x00\x00\x27\x0a"}, ".shp .shx"},
	{"a triangle mesh", exportSurface, nil, ".stl .ply .glb"},
	{"a dBase table", exportTable, nil, ".dbf"},
	{"an Access database", exportTable, nil, ".mdb .accdb"},
	{"an SQLite database or GeoPackage", exportEither, []string{"SQLite format 3\x00"}, ""},
	{"an HDF5, netCDF or geoh5 file", exportEither, []string{"\x89HDF", "CDF\x01", "CDF\x02"}, ""},
	{"an Arrow or Feather table", "save it as Parquet or CSV", []string{"ARROW1\x00"}, ""},
	{"a NumPy array", "save it as text", []string{"\x93NUMPY"}, ".npz"},
	{"an SGeMS binary file", "export it as GSLIB", nil, ".sgems"},
	{"a PDF document", exportEither, []string{"%PDF-"}, ""},
	{"an old or password-protected Excel workbook", exportTable, []string{"\xd0\xcf\x11\xe0"}, ""},
	{"a 7-Zip, RAR, xz, bzip2 or Zstandard archive", unpack, []string{"7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ", "BZh91AY", "\x28\xb5\x2f\xfd"}, ".bz2"},
	{"a tar archive", unpack, nil, ".tar .tgz"},
	binaryBook, openDocument,
}

var (
	dwgVersion = regexp.MustCompile(`^AC10\d\d\x00`)
	// Datamine's field names fill two 4-byte words, which extended precision pads to 8 bytes each.
	datamineFields = regexp.MustCompile(`XMOR(    )?IG  |XP {6}( {8})?N   |PID1 {4}( {8})?N   `)
)

// foreignTexts are the text formats that would otherwise pass for a table.
var foreignTexts = []struct {
	start     *regexp.Regexp
	name, fix string
}{
	{regexp.MustCompile(`^\s*(999\s*\n.*\n\s*)*0\s*\n\s*SECTION\s`), "a DXF drawing", onlySurface},
	{regexp.MustCompile(`(?i)^\s*(ncols\s+\d+\s+nrows\s|DSAA\s*\n)`), "an ESRI or Surfer grid", onlySurface},
	{regexp.MustCompile(`(?s)^\s*<.*<LandXML`), "a LandXML file", exportSurface},
	{regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|VTKFile)`), "an XML or HTML document", exportEither},
	{regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`), "a JSON document", exportEither},
	{regexp.MustCompile(`^GOCAD (TSurf|Voxet|SGrid|PLine|VSet)`), "a GOCAD object", exportEither},
	{regexp.MustCompile(`^# vtk DataFile`), "a VTK file", exportEither},
	{regexp.MustCompile(`^ply\s+format |^solid.*\s+facet normal`), "a triangle mesh", exportSurface},
	{regexp.MustCompile(`(?m)^v( +[-+.\deE]+){3}\s*\nv `), "an OBJ triangle mesh", onlySurface},
	{regexp.MustCompile(`(?m)^TRISOLATION, *\d`), "a Surpac triangulation", onlySurface},
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer", "fetch the file itself with git lfs pull"},
}

func (k foreign) refuse(path string) error {
	if k.fix == onlySurface {
		return fault.At(path, 0, "is %s, not a table", k.name).Fixf("%s", k.fix)
	}
	return fault.At(path, 0, "is %s, which is not read", k.name).Fixf("%s", k.fix)
}

// byMagic refuses a file whose first bytes are those of a foreign format.
func byMagic(path string, head []byte) error {
	for _, k := range foreignFormats {
		if slices.ContainsFunc(k.magic, func(magic string) bool { return strings.HasPrefix(string(head), magic) }) {
			return k.refuse(path)
		}
	}
	switch {
	case dwgVersion.Match(head):
		return byExtension(path, ".dwg")
	case slices.Contains(head, 0) && datamineFields.Match(head):
		return byExtension(path, ".dm")
	}
	return nil
}

// byExtension refuses a file by its name. It is asked only about content that
// cannot be read, so that a table may be called anything.
func byExtension(path, name string) error {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	for _, k := range foreignFormats {
		if slices.Contains(strings.Fields(k.extensions), extension) {
			return k.refuse(path)
		}
	}
	return nil
}

// byText refuses text that starts like a foreign format.
func byText(path string, text []byte) error {
	for _, k := range foreignTexts {
		if k.start.Match(text[:min(len(text), peekSize)]) {
			return foreign{name: k.name, fix: k.fix}.refuse(path)
		}
	}
	return nil
}
