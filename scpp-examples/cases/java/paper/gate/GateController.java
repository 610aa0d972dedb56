enum Position { Closed, Open, Jammed }

class GateModel {
    private Position current = Position.Closed;

    Position position() { return current; }
    void set(Position next) { current = next; }
}

/** Has no bodies here, so it becomes a stub. */
interface MotorController {
    boolean drive(int direction);
    void brake();
}

public class GateController {
    private final GateModel model = new GateModel();
    private final MotorController motor;

    GateController(MotorController motor) { this.motor = motor; }

    public boolean open() { return moveTo(Position.Open, 1); }
    public boolean close() { return moveTo(Position.Closed, -1); }
    public Position position() { return model.position(); }

    private boolean moveTo(Position goal, int direction) {
        if (model.position() == Position.Jammed) throw new IllegalStateException("the gate is jammed");
        if (model.position() == goal) return true;
        try {
            for (int attempt = 0; attempt < 2; ++attempt) {
                if (!motor.drive(direction)) continue;
                model.set(goal);
                return true;
            }
        } catch (Exception failure) {
            motor.brake();
            model.set(Position.Jammed);
        }
        return false;
    }
}
