// The features that a style sheet uses.
import { type CssNode, parse, walk } from "css-tree";

import { isKnown, namesUnder } from "./baseline.ts";

const UNIT_FAMILIES: [RegExp, string][] = [
  [/^dv(w|h|i|b|min|max)$/, "viewport_percentage_units_dynamic"],
  [/^sv(w|h|i|b|min|max)$/, "viewport_percentage_units_small"],
  [/^lv(w|h|i|b|min|max)$/, "viewport_percentage_units_large"],
  [/^cq(w|h|i|b|min|max)$/, "container_query_length_units"],
];
/** Some functions are filed under a type, such as `color-mix` under `color`. */
const FUNCTION_PLACES = ["css.types", ...namesUnder("css.types").map((type) => `css.types.${type}`)];

/** The names that MDN's data might have for this node. */
function candidates(node: CssNode, property: string | undefined, isInRule: boolean): string[] {
  switch (node.type) {
    case "Declaration":
      return [`css.properties.${node.property}`];
    case "Identifier":
      return property === undefined ? [] : [`css.properties.${property}.${node.name}`];
    case "Function":
      return [`css.properties.${property ?? ""}`, ...FUNCTION_PLACES].map((place) => `${place}.${node.name}`);
    case "Dimension":
      return [`css.types.length.${UNIT_FAMILIES.find(([units]) => units.test(node.unit))?.[1] ?? node.unit}`];
    case "PseudoClassSelector":
    case "PseudoElementSelector":
      return [`css.selectors.${node.name}`];
    case "NestingSelector":
      return ["css.selectors.nesting"];
    case "Rule":
    case "Raw":
      // The parser leaves a nested rule without `&` as raw text.
      return isInRule && property === undefined ? ["css.selectors.nesting"] : [];
    case "Atrule":
      return [`css.at-rules.${node.name}`];
    case "Feature":
      return [`css.at-rules.media.${node.name}`];
    case "FeatureRange":
      return ["css.at-rules.media.range_syntax"];
    default:
      return [];
  }
}

export function styleFeatures(css: string): string[] {
  const features: string[] = [];
  walk(parse(css, { parseCustomProperty: true }), function (node) {
    const feature = candidates(node, this.declaration?.property, Boolean(this.rule)).find(isKnown);
    if (feature !== undefined) features.push(feature);
  });
  return features;
}
