/** Moves a platform all the way up or down, without slanting it by more than 1 cm. */
public class SuspensionController {
    private final Actuator act1 = new Actuator();
    private final Actuator act2 = new Actuator();

    public void movePlatform(boolean up) {
        int d = up ? 1 : -1;
        while (step(d)) {}
    }

    private boolean step(int d) {
        int first = act1.move(d);
        int second = act2.move(d);
        return first != 0 || second != 0;
    }
}
