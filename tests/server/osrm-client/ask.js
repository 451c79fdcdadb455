// Asks a server for a route, a table and an error through an OSRM client, and
// prints what the client made of them.
// Usage: node ask.js URL '[[lat, lon], ...]'
const { OSRM } = require("@routingjs/osrm");

const [baseUrl, places] = process.argv.slice(2);
if (!baseUrl?.startsWith("http://127.0.0.1:")) throw new Error("give a loopback URL; the client's default is a public server");

async function main() {
  const client = new OSRM({ baseUrl, maxRetries: 0, axiosOpts: { proxy: false } });
  const locations = JSON.parse(places);
  const { feature } = (await client.directions(locations, "driving", { overview: "full", alternatives: false })).directions[0];
  const whole = await client.matrix(locations, "driving");
  const part = await client.matrix(locations, "driving", { sources: [0, 2], destinations: [1] });
  const refused = await client.directions(locations, "driving", { radiuses: [1] }).catch((error) => error.properties);
  console.log(JSON.stringify({
    ...feature.properties,
    line: feature.geometry.coordinates,
    whole: whole.durations,
    part: part.durations,
    refused,
  }));
}

main();
