import type { Facts, FactTable } from "../facts.js";

const BROWSED = "cups-browsed does that now.";
const DNSSD = "DNS-SD needs no such setting.";

function retired(until: string, texts: Pick<Facts, "doc" | "replacementAdvice">): Facts {
  return { kind: "string", until, ...texts };
}

/** Names that no supported release reads, kept so that findings can say what became of them. */
export const RETIRED: FactTable = {
  AppleQuotas: retired("1.5.0", { doc: "Made macOS's own print quotas apply." }),
  BrowseAddress: retired("1.6.0", {
    doc: "Named a broadcast address for printer announcements.",
    replacementAdvice: DNSSD,
  }),
  BrowseAllow: retired("1.6.0", {
    doc: "Named the servers whose announcements were trusted.",
    replacementAdvice: BROWSED,
  }),
  BrowseDeny: retired("1.6.0", {
    doc: "Named the servers whose announcements were dropped.",
    replacementAdvice: BROWSED,
  }),
  BrowseDNSSDRegType: retired("1.6.0", {
    doc: "Gave the DNS-SD service type and subtypes of shared printers.",
    replacementAdvice: "Put its subtypes in BrowseDNSSDSubTypes.",
  }),
  BrowseInterval: retired("1.6.0", { doc: "Set the time between printer announcements.", replacementAdvice: BROWSED }),
  BrowseLDAPBindDN: retired("1.6.0", { doc: "Named the account for the LDAP printer directory." }),
  BrowseLDAPCACertFile: retired("1.6.0", { doc: "Named the CA certificate for the LDAP printer directory." }),
  BrowseLDAPDN: retired("1.6.0", { doc: "Named the LDAP entry under which printers were listed." }),
  BrowseLDAPPassword: retired("1.6.0", { doc: "Gave the password for the LDAP printer directory." }),
  BrowseLDAPServer: retired("1.6.0", { doc: "Named the server of the LDAP printer directory." }),
  BrowseLocalOptions: retired("1.6.0", { doc: "Added URI options to the printers that were announced." }),
  BrowseOrder: retired("1.6.0", {
    doc: "Chose between BrowseAllow and BrowseDeny when both matched.",
    replacementAdvice: BROWSED,
  }),
  BrowsePoll: retired("1.6.0", {
    doc: "Named a server to ask for its printers at intervals.",
    replacementAdvice: BROWSED,
  }),
  BrowsePort: retired("1.6.0", { doc: "Set the UDP port of printer announcements.", replacementAdvice: DNSSD }),
  BrowseRelay: retired("1.6.0", { doc: "Passed announcements from one network to another." }),
  BrowseRemoteOptions: retired("1.6.0", { doc: "Added URI options to the printers that were discovered." }),
  BrowseRemoteProtocols: retired("1.6.0", {
    doc: "Chose how other servers' printers were discovered.",
    replacementAdvice: BROWSED,
  }),
  BrowseShortNames: retired("1.6.0", { doc: "Left the server's name off discovered printers." }),
  BrowseTimeout: retired("1.6.0", {
    doc: "Set how long a discovered printer stayed after its last announcement.",
    replacementAdvice: BROWSED,
  }),
  DefaultCharset: retired("1.4.4", {
    doc: "Chose the character set for clients that named none.",
    replacementAdvice: "CUPS always uses UTF-8.",
  }),
  HideImplicitMembers: retired("1.6.0", { doc: "Hid the printers behind an implicit class." }),
  ImplicitAnyClasses: retired("1.6.0", { doc: "Made an implicit class even where a local printer had the name." }),
  ImplicitClasses: retired("1.6.0", { doc: "Grouped discovered printers of one name into a class." }),
  Krb5Keytab: retired("1.4.0", { doc: "Named the Kerberos key table." }),
  LaunchdConf: retired("1.4.4", { doc: "Named the launchd file that cupsd updated when its listeners changed." }),
  MaxPrinterHistory: retired("1.5.0", { doc: "Set how many past states were kept for each printer." }),
  PrintcapGUI: retired("1.6.2", { doc: "Named the program that IRIX showed print options with." }),
  RunAsUser: retired("1.2.0", { doc: "Made cupsd itself give up root after starting." }),
  UseNetworkDefault: retired("1.6.0", { doc: "Let another server's default printer become the default here." }),
};
