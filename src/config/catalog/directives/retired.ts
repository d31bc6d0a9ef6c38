import type { Facts, FactTable } from "../facts.js";

const BROWSED = "cups-browsed does that now.";
const DNSSD = "DNS-SD needs no such setting.";

function retired(until: string, doc: string, replacementAdvice?: string): Facts {
  return { kind: "string", until, doc, replacementAdvice };
}

/** Names that no supported release reads, kept so that findings can say what became of them. */
export const RETIRED: FactTable = {
  AppleQuotas: retired("1.5.0", "Made macOS's own print quotas apply."),
  BrowseAddress: retired("1.6.0", "Named a broadcast address for printer announcements.", DNSSD),
  BrowseAllow: retired("1.6.0", "Named the servers whose announcements were trusted.", BROWSED),
  BrowseDeny: retired("1.6.0", "Named the servers whose announcements were dropped.", BROWSED),
  BrowseDNSSDRegType: retired(
    "1.6.0",
    "Gave the DNS-SD service type and subtypes of shared printers.",
    "Put its subtypes in BrowseDNSSDSubTypes.",
  ),
  BrowseInterval: retired("1.6.0", "Set the time between printer announcements.", BROWSED),
  BrowseLDAPBindDN: retired("1.6.0", "Named the account for the LDAP printer directory."),
  BrowseLDAPCACertFile: retired("1.6.0", "Named the CA certificate for the LDAP printer directory."),
  BrowseLDAPDN: retired("1.6.0", "Named the LDAP entry under which printers were listed."),
  BrowseLDAPPassword: retired("1.6.0", "Gave the password for the LDAP printer directory."),
  BrowseLDAPServer: retired("1.6.0", "Named the server of the LDAP printer directory."),
  BrowseLocalOptions: retired("1.6.0", "Added URI options to the printers that were announced."),
  BrowseOrder: retired("1.6.0", "Chose between BrowseAllow and BrowseDeny when both matched.", BROWSED),
  BrowsePoll: retired("1.6.0", "Named a server to ask for its printers at intervals.", BROWSED),
  BrowsePort: retired("1.6.0", "Set the UDP port of printer announcements.", DNSSD),
  BrowseRelay: retired("1.6.0", "Passed announcements from one network to another."),
  BrowseRemoteOptions: retired("1.6.0", "Added URI options to the printers that were discovered."),
  BrowseRemoteProtocols: retired("1.6.0", "Chose how other servers' printers were discovered.", BROWSED),
  BrowseShortNames: retired("1.6.0", "Left the server's name off discovered printers."),
  BrowseTimeout: retired("1.6.0", "Set how long a discovered printer stayed after its last announcement.", BROWSED),
  DefaultCharset: retired("1.4.4", "Chose the character set for clients that named none.", "CUPS always uses UTF-8."),
  HideImplicitMembers: retired("1.6.0", "Hid the printers behind an implicit class."),
  ImplicitAnyClasses: retired("1.6.0", "Made an implicit class even where a local printer had the name."),
  ImplicitClasses: retired("1.6.0", "Grouped discovered printers of one name into a class."),
  Krb5Keytab: retired("1.4.0", "Named the Kerberos key table."),
  LaunchdConf: retired("1.4.4", "Named the launchd file that cupsd updated when its listeners changed."),
  MaxPrinterHistory: retired("1.5.0", "Set how many past states were kept for each printer."),
  PrintcapGUI: retired("1.6.2", "Named the program that IRIX showed print options with."),
  RunAsUser: retired("1.2.0", "Made cupsd itself give up root after starting."),
  UseNetworkDefault: retired("1.6.0", "Let another server's default printer become the default here."),
};
