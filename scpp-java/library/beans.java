package java.beans;

import java.util.ArrayList;
import java.util.EventListener;
import java.util.Objects;

public interface PropertyChangeListener extends EventListener { void propertyChange(PropertyChangeEvent event); }

// A record, so that labels show what has changed.
public record PropertyChangeEvent(Object source, String propertyName, Object oldValue, Object newValue) {
    public Object getSource() { return source; }
    public String getPropertyName() { return propertyName; }
    public Object getOldValue() { return oldValue; }
    public Object getNewValue() { return newValue; }
    public boolean equals(Object other) { return this == other; }
    public int hashCode() { return scpp.Runtime.identityHash(0); }
    public String toString() { return String.unknown(); }
}

public final class PropertyChangeSupport {
    final Object source;
    final ArrayList<PropertyChangeListener> listeners = new ArrayList<>();

    public PropertyChangeSupport(Object source) { this.source = Objects.requireNonNull(source); }
    public void addPropertyChangeListener(PropertyChangeListener listener) { if (listener != null) listeners.add(listener); }
    public void removePropertyChangeListener(PropertyChangeListener listener) { listeners.remove(listener); }

    public void firePropertyChange(String name, int before, int after) { firePropertyChange(name, (Object) before, (Object) after); }
    public void firePropertyChange(String name, Object before, Object after) {
        if (before != null && after != null && before.equals(after)) return;
        PropertyChangeEvent event = new PropertyChangeEvent(source, name, before, after);
        for (Object listener : listeners.toArray()) ((PropertyChangeListener) listener).propertyChange(event);
    }
}
