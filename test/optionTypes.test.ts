// Every option may be given as `undefined`, even under exactOptionalPropertyTypes. This goes through the built types.
import path from "node:path";
import ts from "typescript";
import { ROOT } from "./support/processes";

const { exports: entries } = require("../package.json");
const files = Object.values<any>(entries).flatMap(({ types }) => (types ? [path.join(ROOT, types)] : []));
const options = {
  strict: true,
  exactOptionalPropertyTypes: true,
  module: ts.ModuleKind.Node16,
  lib: ["lib.es2023.d.ts"],
};

const isOurs = (node: ts.Node | undefined) =>
  node !== undefined && path.resolve(node.getSourceFile().fileName).startsWith(path.join(ROOT, "dist"));

/** The declarations of the optional properties of every object that an exported function or method takes. */
function optionsIn(program: ts.Program) {
  const checker = program.getTypeChecker();
  const found = new Set<ts.PropertySignature>();
  const visited = new Set<ts.Type | ts.Node>();

  function visitArgument(type: ts.Type) {
    if (type.isUnionOrIntersection()) return type.types.forEach(visitArgument);
    for (const { valueDeclaration: node } of type.getProperties()) {
      if (isOurs(node) && ts.isPropertySignature(node!) && node.questionToken) found.add(node);
    }
  }

  function visit(type: ts.Type) {
    if (visited.has(type)) return;
    visited.add(type);
    if (type.isUnionOrIntersection()) return type.types.forEach(visit);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      // A generic method has a new type at each level, so go by its declaration.
      if (!isOurs(signature.declaration) || visited.has(signature.declaration!)) continue;
      visited.add(signature.declaration!);
      for (const parameter of signature.parameters) visitArgument(checker.getTypeOfSymbol(parameter));
      const result = signature.getReturnType();
      visit(checker.getAwaitedType(result) ?? result);
    }
    for (const member of type.getProperties()) {
      if (isOurs(member.declarations?.[0])) visit(checker.getTypeOfSymbol(member));
    }
  }

  for (const file of files) visit(checker.getTypeOfSymbol(checker.getSymbolAtLocation(program.getSourceFile(file)!)!));
  return [...found];
}

test("every option's type has undefined", () => {
  const program = ts.createProgram(files, options);
  const checker = program.getTypeChecker();
  const all = optionsIn(program);
  const refusing = all
    .filter((node) => !checker.isTypeAssignableTo(checker.getUndefinedType(), checker.getTypeFromTypeNode(node.type!)))
    .map((node) => `${path.relative(ROOT, node.getSourceFile().fileName)}: ${node.getText()}`);
  expect(all.map((node) => node.name.getText())).toEqual(expect.arrayContaining(["maxLength", "autoClose", "UNLINK"]));
  expect(refusing).toEqual([]);
});
