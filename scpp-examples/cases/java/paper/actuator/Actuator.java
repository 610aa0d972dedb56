/** Tracks the length of an actuator that must stay between 0 and 4 cm. */
public class Actuator {
    private int length = 0;

    /** Returns the distance that it really moved. */
    public int move(int delta) {
        int target = Math.max(0, Math.min(4, length + delta));
        int moved = target - length;
        length = target;
        return moved;
    }
}
