// All that a client has told the server, kept so that it can be told to a new one.

import type * as lsp from "vscode-languageserver-protocol";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Message, Status, SuppliedFile } from "./protocol.ts";

export interface Open {
  document: TextDocument;
  /** What has been found in this version so far. */
  diagnostics: lsp.Diagnostic[];
  /** `withheld`: this version broke a server, and is not shown to another. */
  state: "checking" | "checked" | "withheld";
}

export function notification(method: string, params: unknown): Message {
  return { jsonrpc: "2.0", method, params };
}

export class Session {
  /** By URI, with the one that was touched last at the end. */
  readonly open = new Map<string, Open>();
  /** By method: the last of each message that sets the server up. */
  private readonly setUp = new Map<string, Message>();
  private readonly files = new Map<string, SuppliedFile>();

  /** Notes a message of the client's, and gives what the server should get for it. */
  fromClient(message: Message): Message {
    switch (message.method) {
      case "initialize":
      case "initialized":
      case "workspace/didChangeConfiguration":
        this.setUp.set(message.method, message);
        break;
      case "piforall/files":
        for (const file of (message.params as { files: SuppliedFile[] }).files) {
          if (file.text === null) this.files.delete(file.uri);
          else this.files.set(file.uri, file);
        }
        break;
      case "textDocument/didOpen": {
        const { textDocument } = message.params as lsp.DidOpenTextDocumentParams;
        const { uri, languageId, version, text } = textDocument;
        this.touch(TextDocument.create(uri, languageId, version, text));
        break;
      }
      case "textDocument/didChange": {
        const { textDocument, contentChanges } = message.params as lsp.DidChangeTextDocumentParams;
        const open = this.open.get(textDocument.uri);
        if (!open) break;
        this.touch(TextDocument.update(open.document, contentChanges, textDocument.version));
        return open.state === "withheld" ? didOpen(open.document) : message;
      }
      case "textDocument/didClose":
        this.open.delete((message.params as lsp.DidCloseTextDocumentParams).textDocument.uri);
    }
    return message;
  }

  fromServer({ method, params }: Message): void {
    if (method !== "textDocument/publishDiagnostics" && method !== "piforall/status") return;
    const news = params as lsp.PublishDiagnosticsParams | Status;
    const open = this.open.get(news.uri);
    if (!open || open.document.version !== news.version) return;
    if ("diagnostics" in news) open.diagnostics = news.diagnostics;
    else open.state = news.checking ? "checking" : "checked";
  }

  /** The messages that bring a new server up to date. */
  replay(): Message[] {
    const shown = [...this.open.values()].filter(({ state }) => state !== "withheld");
    for (const open of shown) open.state = "checking";
    const files = [...this.files.values()];
    return [
      ...this.setUp.values(),
      ...(files.length > 0 ? [notification("piforall/files", { files })] : []),
      ...shown.map(({ document }) => didOpen(document)),
    ];
  }

  private touch(document: TextDocument): void {
    this.open.delete(document.uri);
    this.open.set(document.uri, { document, diagnostics: [], state: "checking" });
  }
}

function didOpen(document: TextDocument): Message {
  const { uri, languageId, version } = document;
  const textDocument = { uri, languageId, version, text: document.getText() };
  return notification("textDocument/didOpen", { textDocument });
}
