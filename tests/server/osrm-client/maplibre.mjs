// Asks a server for a route with MapLibre's directions code, and prints where that
// code puts the stops and the line of each leg.
// Usage: node maplibre.mjs URL '[[lon, lat], ...]' GEOMETRIES
import { utils } from "@maplibre/maplibre-gl-directions";

const [baseUrl, places, geometries] = process.argv.slice(2);
if (!baseUrl?.startsWith("http://127.0.0.1:")) throw new Error("give a loopback URL; the client's default is a public server");

/** @typedef {[number, number]} Position */

const configuration = utils.buildConfiguration({ api: `${baseUrl}/route/v1`, requestOptions: { geometries } });
const { url, payload } = utils.buildRequest(configuration, JSON.parse(places));
/** @type {{routes: object[], waypoints: {location: Position}[]}} */
const { routes, waypoints } = await (await fetch(`${url}?${payload}`)).json();
const stops = waypoints.map(({ location }) => utils.buildPoint(location, "SNAPPOINT"));
const [legs] = utils.buildRoutelines(configuration.requestOptions, routes, 0, stops);
console.log(JSON.stringify({
  stops: stops.map((stop) => stop.geometry.coordinates),
  legs: legs.map((leg) => leg.geometry.coordinates),
}));
