package server

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// gridTown returns the map of an invented town: a bent grid of named streets, in which a river leaves few crossings.
func gridTown() string {
	avenues := strings.Fields("Alder Birch Cedar Dock Elm Forge Garden Hazel Ivy Juniper Kiln Linden Maple Nettle Orchard Poplar Quarry Rowan Spruce")
	streets := strings.Fields("Abbey Bakery Chapel Dairy Exchange Ferry Granary Harbour Inn Jetty Keep Library Market North Oven Park Quay")
	const river = 9 // runs east of this avenue
	const perBlock = 4
	var nodes, ways strings.Builder
	written := map[int]bool{}
	node := func(column, row int) int {
		id := 1 + column*1000 + row
		if !written[id] {
			x, y := float64(column)/perBlock, float64(row)/perBlock
			lon := 10 + 0.0016*(x-1+0.7*math.Sin(y/2.6)+0.25*math.Sin(x))
			lat := 50 + 0.0011*(y-1.5+0.6*math.Sin(x/3))
			fmt.Fprintf(&nodes, "<node id='%d' lon='%.7f' lat='%.7f'/>\n", id, lon, lat)
		}
		written[id] = true
		return id
	}
	count := 0
	block := func(column, row, east, north int, name, class string) {
		count++
		fmt.Fprintf(&ways, "<way id='%d'>", count)
		for step := range perBlock + 1 {
			fmt.Fprintf(&ways, "<nd ref='%d'/>", node(perBlock*column+east*step, perBlock*row+north*step))
		}
		fmt.Fprintf(&ways, "<tag k='highway' v='%s'/><tag k='name' v='%s'/></way>\n", class, name)
	}
	mainAvenues := map[int]string{3: "secondary", 9: "tertiary", 14: "secondary"}
	mainStreets := map[int]string{2: "tertiary", 8: "primary", 13: "secondary"}
	for column, avenue := range avenues {
		for row, street := range streets {
			isGap := (7*column+11*row)%9 == 0
			if class, isMain := mainAvenues[column]; row+1 < len(streets) && (isMain || (column+3*row)%11 != 0) {
				block(column, row, 0, 1, avenue+" Avenue", cmp.Or(class, "residential"))
			}
			if class, isMain := mainStreets[row]; column+1 < len(avenues) && (isMain || column != river && !isGap) {
				block(column, row, 1, 0, street+" Street", cmp.Or(class, "residential"))
			}
		}
	}
	return "<osm>" + nodes.String() + ways.String() + "</osm>"
}
