// The parts of fflate that the page uses. Naming them here lets the bundler leave out the rest.

export { strToU8, zipSync } from "fflate";
