package heading

import (
	"slices"
	"strings"
	"testing"
)

func TestEachNameHasOneRole(t *testing.T) {
	const none = Grade + 1
	for want, names := range map[Role]string{
		X:       "Coord_X|XCENTRO|Leste|Este (m)|x_utm|Coordonnée X|Est|CentroidX|mid_x",
		Y:       "Nord|coordenada norte|YCENTRO",
		Z:       "Cota_m|Élévation|elevação|Altitude (ft)",
		I:       "indice_x|idx_i|IX",
		K:       "Índice Z|k_index",
		DX:      "tamaño_x|Taille X|XDIM|dx",
		DZ:      "tamanho_z|size_rl",
		Tonnes:  "Block_ton|tonnage_kt|Tonelaje|toneladas secas|Massa (t)|poids|BLOCKTONNES|kt|DryTonnes|rock_tonnes",
		Density: "densidade|%Density|Densité|Peso específico|masse volumique|dens_kg_m3|SG_OK|Specific Gravity|dens_est|Rho (t/m³)",
		Volume:  "Volumen|vol_m3|block volume",
		Value:   "$Process1|$Waste|valor_planta|Valeur économique|Cash Flow|beneficio|value_usd",
		Rock:    "tipo_roca|Litología|type de roche|cod_lito",
		Grade:   "Au_grade|teor_fe|ley_cu|Teneur Or|@CU|CUPCT|AuPPM|CuT|au_cut|Estimate|ore_grade_pct|SiO2|Au_ID2|Au (oz)|cu_tonnes|AUG/T",
		none: "EstimationVariance|Au_KVar|Au_mass|Au_metal|cu_nsamp|n_muestras_cu|au_flag|varianza_cu|AuEq|cu_rec|mining_cost_t|ore_tonnes|" +
			"waste_ton|tonnage_factor|value_per_t|Value ($/t)|value_t|nsr|dens_var|density_flag|x_min|/Slope|mode|Density (ft3/ton)|au_value|wet_tonnes",
	} {
		for name := range strings.SplitSeq(names, "|") {
			var got, wanted []Role
			for role := X; role < none; role++ {
				if Parse(name, "").Fit(role) != No {
					got = append(got, role)
				}
			}
			if want != none {
				wanted = []Role{want}
			}
			if !slices.Equal(got, wanted) {
				t.Errorf("%s (%+v) has the roles %v, want %v", name, Parse(name, ""), got, wanted)
			}
		}
	}
}

func TestUnitsAndCommodities(t *testing.T) {
	for _, c := range [][4]string{
		{"Au_g_t", "", "au", "g/t"}, {"ouro", "oz/ton", "au", "oz/t"}, {"Cu_T_pct", "", "cu", "%"}, {"Cobre%", "", "cu", "%"},
		{"plata_ppm", "g/t", "ag", "g/t"}, {"tot_carats", "", "diamonds", "ct"}, {"Tonnes", "kt", "", "kt"}, {"tonnes_kt", "", "", "kt"},
		{"Al2O3", "", "al2o3", ""}, {"densidad", "kg/m³", "", "kg/m3"},
	} {
		if n := Parse(c[0], c[1]); n.Commodity() != c[2] || n.Unit != c[3] {
			t.Errorf("%q: got %q in %q", c, n.Commodity(), n.Unit)
		}
	}
}
