// CRC-32C is computed by the VM. Every alignment and tail length must give the library's value.
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.zip.CRC32C;

public class Checksums {
    public static void main(String[] args) {
        byte[] bytes = new byte[64];
        new Random(1).nextBytes(bytes);
        ByteBuffer direct = ByteBuffer.allocateDirect(bytes.length).put(bytes);
        for (int start = 0; start < 9; start++) {
            CRC32C ofArray = new CRC32C(), ofMemory = new CRC32C();
            for (int length = 0; length < 40; length++) {
                ofArray.update(bytes, start, length);
                ofMemory.update(direct.limit(start + length).position(start));
            }
            System.out.println(Long.toHexString(ofArray.getValue()) + " " + Long.toHexString(ofMemory.getValue()));
        }
    }
}
