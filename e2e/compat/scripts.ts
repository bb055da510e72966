// The features that the page's JavaScript uses. The type checker says what each name refers to.
import { type ecmaVersion, tokenizer, parse } from "acorn";
import ts from "typescript";

import { eventFeature, globalFeature, memberFeature } from "./names.ts";

/** Throws on syntax that is newer than `version`. Safari 16 lacks two later things: static blocks and lookbehind. */
export function checkSyntax(source: string, version: ecmaVersion = 2021): void {
  const options = { ecmaVersion: version, sourceType: version === 5 ? "script" : "module" } as const;
  parse(source, options);
  for (const { type, start, end } of tokenizer(source, options)) {
    const text = source.slice(start, end);
    if (type.label === "regexp" && /\(\?<[=!]/.test(text)) throw new SyntaxError(`${text} looks behind`);
  }
}

function typeNames(type: ts.Type): string[] {
  if (type.isUnionOrIntersection()) return type.types.flatMap(typeNames);
  return type.getSymbol() === undefined ? [] : [type.symbol.name];
}

/** The features of each file, by its path. */
export function scriptFeatures(paths: string[]): Map<string, string[]> {
  const lib = ["lib.esnext.d.ts", "lib.dom.d.ts"];
  const program = ts.createProgram(paths, { allowJs: true, checkJs: true, strict: true, noEmit: true, lib, types: [] });
  const checker = program.getTypeChecker();
  const builtIn = (symbol?: ts.Symbol): ts.Declaration[] =>
    symbol?.declarations?.filter((it) => program.isSourceFileDefaultLibrary(it.getSourceFile())) ?? [];

  function member(owner: ts.Node, name: string): string | undefined {
    const type = checker.getApparentType(checker.getTypeAtLocation(owner).getNonNullableType());
    const declarations = builtIn(type.getProperty(name));
    if (declarations.length === 0) return undefined;
    const declarers = declarations.flatMap(({ parent }) => (ts.isInterfaceDeclaration(parent) ? [parent.name.text] : []));
    // A static member's owner has no named type, so the owner's own name is tried too.
    const types = [...typeNames(type), ...declarers, owner.getText()];
    return memberFeature(types, name) ?? (types.includes("Window") ? globalFeature(name) : undefined);
  }

  function featureOf(node: ts.Node): string | undefined {
    if (ts.isPropertyAccessExpression(node)) return member(node.expression, node.name.text);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      return member(node.parent, (node.propertyName ?? node.name).getText());
    }
    if (ts.isCallExpression(node) && node.expression.getText().endsWith("addEventListener")) {
      const [{ expression }, [name]] = [node, node.arguments];
      const target = ts.isPropertyAccessExpression(expression) ? checker.getTypeAtLocation(expression.expression) : undefined;
      if (name !== undefined && ts.isStringLiteral(name)) return eventFeature(name.text, target && typeNames(target));
    }
    if (ts.isIdentifier(node) && !ts.isPropertyAssignment(node.parent)) {
      const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
      if (!isMember && builtIn(checker.getSymbolAtLocation(node)).length > 0) return globalFeature(node.text);
    }
    return undefined;
  }

  return new Map(
    paths.map((path) => {
      const features: string[] = [];
      const visit = (node: ts.Node): void => {
        const feature = featureOf(node);
        if (feature !== undefined) features.push(feature);
        node.forEachChild(visit);
      };
      program.getSourceFile(path)?.forEachChild(visit);
      return [path, features];
    }),
  );
}
