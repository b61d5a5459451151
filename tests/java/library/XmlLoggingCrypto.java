// Modules beyond java.base, and processes. The XSLT compiler writes bytecode of its own, of an old class file version.
import java.io.*;
import java.security.*;
import java.util.HexFormat;
import java.util.logging.*;
import javax.crypto.Cipher;
import javax.crypto.spec.*;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.stream.*;
import javax.xml.xpath.XPathFactory;
import org.xml.sax.InputSource;

public class XmlLoggingCrypto {
    static final String LOCKS = "<locks><lock cost='20'>thin</lock><lock cost='1'>biased</lock></locks>";
    static final String BY_COST = """
        <xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="/">
          <ol><xsl:for-each select="//lock"><xsl:sort select="@cost" data-type="number"/>
            <li><xsl:value-of select="concat(position(), ' ', .)"/></li></xsl:for-each></ol>
        </xsl:template></xsl:stylesheet>""";

    static void xml() throws Exception {
        StringWriter sorted = new StringWriter();
        TransformerFactory.newInstance().newTransformer(new StreamSource(new StringReader(BY_COST)))
            .transform(new StreamSource(new StringReader(LOCKS)), new StreamResult(sorted));
        System.out.println(sorted);
        System.out.println(XPathFactory.newInstance().newXPath().evaluate("sum(//@cost)", new InputSource(new StringReader(LOCKS))));
    }

    static void logging() {
        Logger logger = Logger.getLogger("test");
        logger.setFilter(record -> {
            System.out.println(record.getLevel() + " from " + record.getSourceMethodName() + ": "
                + new SimpleFormatter().formatMessage(record));
            return false;
        });
        logger.log(Level.WARNING, "{0} of {1}", new Object[] {1, "two"});
        System.getLogger("test").log(System.Logger.Level.ERROR, "through System.Logger");
    }

    static void crypto() throws GeneralSecurityException {
        byte[] text = "the quick brown fox".getBytes();
        for (String digest : new String[] {"MD5", "SHA-1", "SHA-256", "SHA-512", "SHA3-256"}) {
            System.out.println(HexFormat.of().formatHex(MessageDigest.getInstance(digest).digest(text)));
        }
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(new byte[16], "AES"), new GCMParameterSpec(128, new byte[12]));
        System.out.println(HexFormat.of().formatHex(cipher.doFinal(text)));
    }

    static void process() throws Exception {
        Process child = new ProcessBuilder("sh", "-c", "tr a-z A-Z; exit 3").start();
        try (OutputStream input = child.getOutputStream()) {
            input.write("piped".getBytes());
        }
        System.out.println(new String(child.getInputStream().readAllBytes()) + " " + child.waitFor());
        Process sleeper = new ProcessBuilder("sleep", "1000").start();
        sleeper.destroy();
        System.out.println("terminated " + sleeper.onExit().get().exitValue());
    }

    public static void main(String[] args) throws Exception {
        xml();
        logging();
        crypto();
        process();
    }
}
