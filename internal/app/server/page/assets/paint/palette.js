// The colours and widths of the map. style/base.css has those that the legend shares.

export const GROUND = "#f1f0ea";
export const AREA = { fill: "#1a9e6a2b", edge: "#14805599" };

/** Red, green and blue by sides: neither, the source's, the target's, both. */
export const SIDES = [[140, 146, 158], [13, 148, 160], [219, 80, 150], [124, 92, 214]];

/**
 * @typedef {object} Look How a rank of road is drawn.
 * @property {number} metres its width on the ground
 * @property {number} least its width in pixels from afar
 * @property {string} thin its colour from afar
 * @property {string} fill its colour from close by
 * @property {string} casing
 * @property {number} ink how much it darkens a pixel of the haze, out of 255
 */

/** @type {Look[]} By rank, as in package ways. */
export const LOOKS = [
  { metres: 1.5, least: 0.6, thin: "#bdb6a6", fill: "#faf8f2", casing: "#cfc9bb", ink: 24 }, // path
  { metres: 3.5, least: 0.6, thin: "#c6c6c4", fill: "#ffffff", casing: "#d3d2cd", ink: 20 }, // service
  { metres: 7, least: 0.8, thin: "#b0b3b8", fill: "#ffffff", casing: "#c2c2c0", ink: 56 }, // street
  { metres: 9, least: 1, thin: "#9da1a9", fill: "#ffffff", casing: "#adaeb0", ink: 110 }, // tertiary
  { metres: 10, least: 1.1, thin: "#bfae7c", fill: "#fdf3c8", casing: "#c9b97f", ink: 150 }, // secondary
  { metres: 11, least: 1.4, thin: "#d6a850", fill: "#fde3a0", casing: "#d1a856", ink: 190 }, // primary
  { metres: 12, least: 1.7, thin: "#dd9448", fill: "#fbcd8e", casing: "#d2914a", ink: 220 }, // trunk
  { metres: 13, least: 2, thin: "#d97c45", fill: "#f8b888", casing: "#cc7a44", ink: 255 }, // motorway
];

/** The edges and vertices of a graph that is not a map. */
export const PLAIN = "#a3a9b4", VERTEX = "#5d6675";
export const NAME = "#333b49", HALO = "#fff";
export const FERRY_LINE = "#7fa6c9", ARROW = "#7c838f";
