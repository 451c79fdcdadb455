package loader

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const threeTSPLIB = "NAME: three\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 5.5e0\nDEMAND_SECTION\n1 5\nEOF\n"

func TestPointsGiveTheSameGraphHoweverTheyAreSaved(t *testing.T) {
	for _, text := range []string{
		"0 0\n3 4\n3 5.5\n",
		"x,y\n0,0\n3,4\n3,5.5\n",
		"Y;X\r\n0;0\r\n4;3\r\n5,5;3\r\n",
		"a,b,class\n0,0,1\n3,4,2\n3,5.5,1\n",
		"0,0,setosa\n3,4,setosa\n3,5.5,virginica\n",
		"x,id,y,z\n3,3,5.5,9\n0,1,0,9\n3,2,4,9\n",
		"1 0 0\n2 3 4\n3 3 5.5\n",
		"My points\n\np,q\n0,0\n3,4\n3,5.5\n",
		",a,b\n3,3,5.5\n1,0,0\n2,3,4\n",
		"Unnamed: 0,CustomerID,a,b\n70,3,3,5.5\n10,1,0,0\n20,2,3,4\n",
		"store_id,x,y\n3,3,5.5\n1,0,0\n2,3,4\n",
		"batch_id,acid,grid\n7,0,0\n7,3,4\n9,3,5.5\n",
		"0\n5\n6.5\n",
		threeTSPLIB,
	} {
		g := mustFromBytes(t, text, WithKNN(1))
		assert.Equal(t, []string{"1>2 5", "2>1 5", "2>3 1.5", "3>2 1.5"}, arcTexts(g), text)
		assert.False(t, g.Directed())
	}
	assert.Equal(t, []string{"1>2 5", "2>3 1.5", "3>2 1.5"}, arcTexts(mustFromBytes(t, threeTSPLIB, WithKNN(1), WithDirected(true))))
	assert.Equal(t, 3, mustFromBytes(t, threeTSPLIB, WithKNN(1<<30)).NumEdges())
}

func TestPointsInDegreesAreJoinedByMetres(t *testing.T) {
	g := mustFromBytes(t, "name,lat,lon,height\nSuva,0,179.5,3\nApia,0,-179.5,90\nNauru,0,177.5,7\n", WithKNN(1))
	assert.Equal(t, []string{"Apia>Suva 111195", "Nauru>Suva 222390", "Suva>Apia 111195", "Suva>Nauru 222390"}, arcTexts(g))

	g = mustFromBytes(t, "EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 -10.30 20.15\n2 -11.30 20.15\n", WithKNN(1))
	assert.InDeltaSlice(t, []float64{20.25, -10.5}, placeOf(t, g, "1"), 1e-9)
	assert.Equal(t, []string{"1>2 111195", "2>1 111195"}, arcTexts(g))
}

func TestNamesGiveIDsOnlyWhileTheyAreDistinct(t *testing.T) {
	text := "x,y,name\n"
	for i := range 300 {
		text += fmt.Sprintf("%d,0,town %d\n", i, i)
	}
	assert.Equal(t, []float64{7, 0}, placeOf(t, mustFromBytes(t, text, WithKNN(1)), "town 7"))
	var warnings []string
	g := mustFromBytes(t, text+"5,5,town 7\n", WithKNN(1), warningsInto(&warnings))
	assert.Equal(t, []float64{5, 5}, placeOf(t, g, "301"))
	assert.Len(t, warnings, 1)
}

func TestPointsKeepTheNumbersOfTheirRows(t *testing.T) {
	for _, header := range []string{",lon,lat\n", "n,lon,lat\n", ",0,1\n"} {
		assert.Equal(t, []float64{11, 50}, placeOf(t, mustFromBytes(t, header+"0,10,50\n1,11,50\n2,13,50\n", WithKNN(1)), "1"), header)
	}
	var warnings []string
	mustFromBytes(t, "0,1\n0.1,0.2\n0.5,0.7\n", WithKNN(1), warningsInto(&warnings))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "could number the columns")
}

func TestALastColumnOfClassesIsLeftOutWithAWarning(t *testing.T) {
	var text strings.Builder
	for i := range 40 {
		fmt.Fprintln(&text, 50+i, i*i, 1+i/20)
	}
	var warnings []string
	assert.Equal(t, []float64{89, 1521}, placeOf(t, mustFromBytes(t, text.String(), WithKNN(2), warningsInto(&warnings)), "40"))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "column 3 has only 2 values")
	assert.Equal(t, []float64{89, 1521, 2}, placeOf(t, mustFromBytes(t, text.String(), WithKNN(2), WithPointColumns("1", "2", "3")), "40"))
	assert.Equal(t, 3, mustFromBytes(t, "0 0 0\n0 1 1\n1 0 1\n1 1 0\n", WithKNN(2)).Info().Dimensions)
}

func TestOnlyALastRowOfTotalsGetsAWarning(t *testing.T) {
	var warnings []string
	mustFromBytes(t, "id,x,y\nTotal,1,2\nb,3,4\n", WithKNN(1), warningsInto(&warnings))
	assert.Empty(t, warnings)
	mustFromBytes(t, "id,x,y\na,1,2\nb,3,4\nSum:,4,6\n", WithKNN(1), warningsInto(&warnings))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "line 4 is read as a point")
}

func TestAColumnOfNumbersWithUnitsIsLeftOutWithAWarning(t *testing.T) {
	var warnings []string
	g := mustFromBytes(t, "0.5,1.5,2 m\n3.5,5.5,7 m\n", WithKNN(1), warningsInto(&warnings))
	assert.Equal(t, "1>2 5, 2>1 5", outline(g))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "column 3 is not a coordinate")
}

func TestBadPointsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n1,2\n3\n":                 "input:3: the coordinate is missing",
		"x,y\n1,2\n3,NaN\n":             `input:3: coordinate "NaN" is not a finite number`,
		"x,y\n1,2\n3,4,5\n":             "input:3: the row has 3 cells",
		"id,x,y\na,1,2\na,3,4\n":        `input:3: point "a" is listed twice`,
		"lon,lat\n37,-122\n":            "input:2: longitude 37 and latitude -122",
		"x,y\n1e200,0\n-1e200,0\n":      "too far apart",
		"a;b\n1.500;1\n2.400;2\n":       "give the decimal mark",
		"x,y\n":                         "no points",
		threeTSPLIB[:77]:                "input:2: the header promises 3 points but the file has 1",
		threeTSPLIB[:77] + "1 1 1\n":    "input:6: point 1 is listed twice",
		threeTSPLIB[:77] + "2 1 1 1\n":  `input:6: "1" is one value too many`,
		"EDGE_WEIGHT_TYPE: EXPLICIT\n1": "no points",
	} {
		_, err := fromBytes(text, WithKNN(1))
		assert.ErrorContains(t, err, want, text)
	}
	_, err := fromBytes(threeTSPLIB)
	assert.ErrorContains(t, err, "give WithKNN")
	_, err = fromBytes(strings.Repeat("1 2\n", 2000), WithKNN(1500))
	assert.ErrorContains(t, err, "too many")
}

func FuzzPoints(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("points"), WithKNN(2)},
		[]byte("1 0 0\n2 3 4\n3 3 5.5\n"), []byte("name;lat;lon\na;1,5;2\nb;3;4\n"), []byte("a,b,c\n1,2,0\n"))
}

func FuzzTSPLIB(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("tsplib"), WithKNN(2)},
		[]byte(threeTSPLIB), []byte("EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1.30 2.15\n2 3 4\n"))
}
