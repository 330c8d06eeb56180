// The address that links and files point to. A host's query may be the reader's own key, so it is left out.

import { ourPart } from "./route.js";
import { preferences, savedWith } from "./surroundings.js";

/** Keys by which storage services and course sites sign an address. */
const SIGNED = /[?&;][\w-]*(token|sig|signature|expires|verifier|credential|session|sessionid|sesskey|auth|jwt|key)=/i;
/** Servers and folders that hand out a file at an address made for one reader, or for one upload. */
const PASSING =
  /\.(canvas-user-content\.com|inscloudgate\.net|(dropbox|google)usercontent\.com)\/|\/(draft|token\w*)file\.php\//;

/** A frame made from `srcdoc`, `data:` or a blob has none that anyone else could open. */
export const hasAddress = /^(https?|file):$/.test(location.protocol);

const pageAddress = hasAddress ? location.href.split(/[?#]|%23(?=.*(?:=|%3D))|;jsessionid=/i)[0] : "";

/** The query of this page's address, unless it is a scenario. */
export const hostQuery = () => (ourPart(location.href) === location.href ? "" : location.search);

/**
 * The URL that opens a link for this reader alone.
 * @param {string} link
 */
export const ownUrlOf = (link) => pageAddress + hostQuery() + link;

/** @param {string} address */
export const looksTemporary = (address) => SIGNED.test(address) || PASSING.test(address);

const LASTING_KEY = `address:${pageAddress}`;

/** What the user has said of the address. Only the lasting one outlives the page. */
export const chosen = {
  lasting: (hasAddress && preferences.get(LASTING_KEY)) || savedWith("address"),
  keepsQuery: false,
};

/**
 * @param {string} typed a whole web address, or nothing to forget it
 */
export function setLastingAddress(typed) {
  const [address] = typed.trim().split("#");
  if (address && !/^https?:\/\/[^\s/?@]+([/?].*)?$/i.test(address))
    throw new Error("Give a whole web address, such as https://example.org/windthrow.html, with no name or password.");
  try {
    chosen.lasting = address && new URL(address).href;
  } catch (cause) {
    throw new Error("That is not a web address. Copy it from the browser's address bar.", { cause });
  }
  if (hasAddress) preferences.set(LASTING_KEY, chosen.lasting);
}

/**
 * The URL of a link, to hand on. Where the page has no address, it is the link's keys alone.
 * @param {string} link
 */
export const urlOf = (link) => (chosen.lasting || pageAddress + (chosen.keepsQuery ? hostQuery() : "")) + link;
