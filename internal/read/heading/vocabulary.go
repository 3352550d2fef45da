package heading

import "strings"

// concept is what a word says about a column, whatever its language.
type concept uint8

const (
	unknown concept = iota
	alongX
	alongY
	alongZ
	centre
	index
	size
	mass
	density
	volume
	money
	rock
	grade
	commodity
	filler    // says nothing that changes the meaning: "block", "total", "de"
	estimator // how a number was estimated or capped
	category  // "type", "code"
	statistic // about an estimate, and not the estimate: variances, counts, flags
	rate      // costs, prices, recoveries, factors and anything per tonne
	waste
	portion   // some of a block, or one place to send it
	contained // the metal in a block
)

// concepts holds English, Spanish, Portuguese and French words, in lower case and without accents.
var concepts = invert(map[concept]string{
	alongX: "x east easting este leste est",
	alongY: "y north northing norte nord",
	alongZ: "z rl elevation elev elevacion elevacao cota cote altitude altitud",
	centre: "c centre center centroid centroide centro cen cent ctr mid coord coords coordinate coordenada coordenadas coordonnee " +
		"world utm loc location pos position posicion posicao",
	index:   "i j k index idx ind indice",
	size:    "d size dim dimension dimensao inc length len tamano tamanho tam taille longueur longitud largo comprimento",
	mass:    "tonnes tonne tons ton tonnage tonelaje tonelagem toneladas tonelada tms mass masa massa masse weight peso poids",
	density: "density dens den densidad densidade densite sg bd rho",
	volume:  "volume vol volumen",
	money:   "value values val valor valeur profit ebv bev beneficio benefice lucro cashflow",
	rock:    "rock roca rocha roche lith litho lito lithology litologia lithologie litotipo geology geologia geologie material materiau",
	grade:   "grade grades ley leyes teor teores teneur teneurs assay",
	filler: "block blocks blk bloque bloco bloc total totale totales tot dry seco seca secas sec seche bulk insitu in situ aparente apparente " +
		"net neto liquido nette economic economico economique de del do da du la le en em",
	estimator: "ok nn idw sk krig kriged kriging estimate estimated estimation estimado estimada estimativa estime estimee cut cap capped final mean avg media",
	category:  "type tipo code codigo cod",
	statistic: "var kvar kv variance varianza variancia lagrange std stdev sd dev desvio ecart error err erro erreur slope sor efficiency ke " +
		"dist distance distancia count n num nb ns nsamp number numero nombre samples samp muestras amostras echantillons holes ndh " +
		"pass pasada passe class clase classe cat category categoria categorie flag bandera indicator indicador indicateur prob probability " +
		"id ijk zone zona domain dominio domaine phase fase period periodo periode bench banco year min max origin topo angle",
	rate: "per por par cost costs costo coste custo cout price precio preco prix recovery rec recov recuperacion recuperacao recuperation " +
		"factor fator facteur ratio nsr eq equiv equivalent cutoff moisture humedad umidade humidite",
	waste:     "waste dump esteril lastre botadero desmonte sterile",
	portion:   "ore mineral minerio minerai mill plant planta usina usine process proceso processo leach stock stockpile wet humedo umido humide",
	contained: "metal contained content contenido contido contenu fino finos",
})

// symbols gives the commodity that a word names.
var symbols = invert(map[string]string{
	"cu": "cu copper cobre cuivre tcu", "au": "au gold oro ouro or", "ag": "ag silver plata prata argent",
	"zn": "zn zinc zinco", "pb": "pb lead plomo chumbo plomb", "ni": "ni nickel niquel", "co": "co cobalt cobalto",
	"mo": "mo moly molybdenum molibdeno molibdenio molybdene", "sn": "sn tin estano estanho etain",
	"fe": "fe fet iron hierro fierro ferro fer", "mn": "mn manganese manganeso manganes", "pt": "pt platinum platino platina platine",
	"pd": "pd palladium paladio", "li2o": "li2o", "u3o8": "u3o8",
	"diamonds": "diamonds diamond diamante diamantes diamant diamants cpht carats carat quilates",
	"s":        "s sulphur sulfur azufre enxofre soufre", "as": "as arsenic arsenico arsenio", "p": "p phos phosphorus fosforo phosphore",
	"sio2": "sio2 silica silice", "al2o3": "al2o3 alumina alumine",
})

// units gives the usual spelling of a unit.
var units = invert(map[string]string{
	"%": "% pct pc perc percent porcentaje porc pourcent", "ppm": "ppm", "ppb": "ppb", "g/t": "g/t gpt gt gr/t g/ton g/tonne",
	"oz/t": "oz/t opt oz/ton", "oz/st": "oz/st", "lb/t": "lb/t lb/ton lb/st", "kg/t": "kg/t", "ct/t": "ct/t cpt",
	"t": "t", "kt": "kt kton ktons ktonnes kilotonnes", "Mt": "mt mtonnes", "kg": "kg", "g": "g grams gramos gramas grammes",
	"lb": "lb lbs pounds libras", "oz": "oz ozs ozt ounces onzas oncas onces", "ct": "ct",
	"t/m3": "t/m3 tm3 g/cm3 gcm3 g/cc gcc ton/m3", "kg/m3": "kg/m3 kgm3", "lb/ft3": "lb/ft3 lbft3 pcf", "t/ft3": "t/ft3 st/ft3 ton/ft3",
	"ft3/t": "ft3/t ft3/st ft3/ton", "m": "m metres meters metros", "ft": "ft feet pies pieds", "m3": "m3", "ft3": "ft3",
	"$": "$ usd aud cad eur brl", "$/t": "$/t usd/t aud/t cad/t eur/t brl/t",
})

// impliedUnits are those that a word gives without being one.
var impliedUnits = invert(map[string]string{"t": "tonnes tonne tons ton toneladas", "ct": "carats carat quilates", "cpht": "cpht"})

// phrases are pairs of words that mean something else together.
var phrases = invert(map[string]string{
	"density": "specific+gravity peso+especifico massa+especifica gravedad+especifica masse+volumique poids+specifique poids+volumique unit+weight",
	"value":   "cash+flow",
	"rock":    "ore+type tipo+mineral tipo+minerio type+minerai",
})

func invert[T comparable](lists map[T]string) map[string]T {
	of := map[string]T{}
	for meaning, list := range lists {
		for word := range strings.FieldsSeq(list) {
			of[word] = meaning
		}
	}
	return of
}

func conceptOf(word string) concept {
	if symbols[word] != "" {
		return commodity
	}
	return concepts[word]
}

func known(word string) bool { return conceptOf(word) != unknown || units[word] != "" }
